/* A stockroom. Each line is a command, and `quit` ends the day. */
#include <assert.h>
#include <stdio.h>
#include <string.h>

#define MOST_ITEMS 12
#define MOST_ORDERS 5
#define BULK 50
#define LOW_STOCK 5

struct item {
    char name[11];
    int count;
    int price;
    int sold;
};

struct order {
    char name[11];
    int count;
};

struct item items[MOST_ITEMS];
struct order orders[MOST_ORDERS];
int item_count = 0;
int order_count = 0;
long takings = 0;

int find(const char *name)
{
    for (int i = 0; i < item_count; i++)
        if (strcmp(items[i].name, name) == 0)
            return i;
    return -1;
}

int cost(int at, int count)
{
    int total = items[at].price * count;
    if (count >= BULK)
        total -= total / 10;
    return total;
}

void take(int at, int count)
{
    items[at].count -= count;
    items[at].sold += count;
    takings += cost(at, count);
}

void drop_order(int at)
{
    for (int i = at; i + 1 < order_count; i++)
        orders[i] = orders[i + 1];
    order_count--;
}

/* Waiting orders are met from the oldest, and none jumps an older one for the same item. */
void meet_orders(int at)
{
    int i = 0;
    while (i < order_count) {
        if (strcmp(orders[i].name, items[at].name) != 0) {
            i++;
            continue;
        }
        if (orders[i].count > items[at].count)
            break;
        take(at, orders[i].count);
        printf("sent %d %s\n", orders[i].count, orders[i].name);
        drop_order(i);
    }
}

void add(const char *name, int count, int price)
{
    int at = find(name);
    if (at < 0) {
        if (item_count == MOST_ITEMS) {
            puts("no shelf is free");
            return;
        }
        at = item_count;
        while (at > 0 && strcmp(items[at - 1].name, name) > 0) {
            items[at] = items[at - 1];
            at--;
        }
        item_count++;
        strcpy(items[at].name, name);
        items[at].count = 0;
        items[at].sold = 0;
        items[at].price = price;
    } else if (price > items[at].price) {
        items[at].price = price;
    }
    items[at].count += count;
    meet_orders(at);
}

void sell(const char *name, int count)
{
    int at = find(name);
    if (at < 0) {
        puts("unknown item");
    } else if (count <= items[at].count) {
        take(at, count);
        printf("that is %d\n", cost(at, count));
        if (items[at].count > 0 && items[at].count < LOW_STOCK)
            puts("running low");
    } else if (order_count < MOST_ORDERS) {
        strcpy(orders[order_count].name, name);
        orders[order_count].count = count;
        order_count++;
        puts("ordered");
    } else {
        puts("too many orders");
    }
}

void discard(const char *name)
{
    int at = find(name);
    if (at < 0) {
        puts("unknown item");
        return;
    }
    for (int i = order_count - 1; i >= 0; i--)
        if (strcmp(orders[i].name, name) == 0)
            drop_order(i);
    for (int i = at; i < item_count - 1; i++)
        items[i] = items[i + 1];
    item_count--;
}

void discount(int percent)
{
    for (int i = 0; i < item_count; i++) {
        if (items[i].sold > 0 || items[i].count == 0)
            continue;
        items[i].price = items[i].price * (100 - percent) / 100;
        if (items[i].price < 1)
            items[i].price = 1;
    }
}

void list(void)
{
    if (item_count == 0)
        puts("the shelves are empty");
    for (int i = 0; i < item_count; i++)
        printf("%s %d at %d\n", items[i].name, items[i].count, items[i].price);
    for (int i = 0; i < order_count; i++)
        printf("waiting: %d %s\n", orders[i].count, orders[i].name);
}

void best(void)
{
    int top = -1;
    for (int i = 0; i < item_count; i++)
        if (items[i].sold > 0 && (top < 0 || items[i].sold > items[top].sold))
            top = i;
    if (top < 0)
        puts("nothing sold");
    else
        printf("%s sold %d\n", items[top].name, items[top].sold);
}

void worth(void)
{
    long total = 0;
    for (int i = 0; i < item_count; i++)
        total += (long)items[i].count * items[i].price;
    printf("stock %ld, takings %ld\n", total, takings);
}

int main(void)
{
    char command[11], name[11];
    int count, price;
    scanf("%10s", command);
    while (strcmp(command, "quit") != 0) {
        if (strcmp(command, "add") == 0) {
            scanf("%10s %d %d", name, &count, &price);
            assert(1 <= count && count <= 200 && 1 <= price && price <= 500);
            add(name, count, price);
        } else if (strcmp(command, "sell") == 0) {
            scanf("%10s %d", name, &count);
            assert(1 <= count && count <= 200);
            sell(name, count);
        } else if (strcmp(command, "discard") == 0) {
            scanf("%10s", name);
            discard(name);
        } else if (strcmp(command, "discount") == 0) {
            scanf("%d", &count);
            assert(1 <= count && count <= 90);
            discount(count);
        } else if (strcmp(command, "list") == 0) {
            list();
        } else if (strcmp(command, "best") == 0) {
            best();
        } else if (strcmp(command, "worth") == 0) {
            worth();
        } else {
            puts("unknown command");
        }
        scanf("%10s", command);
    }
    return 0;
}
