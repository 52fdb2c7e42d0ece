//! No bytes make the front end panic or hang, and each limit is named when it is passed.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::{Source, lexer, review};

const WORDS: &str = "int char float void long const static struct enum typedef sizeof if else for while do switch case \
    default goto return break main a b T printf 0 1 2.5 'c' \"s\" ( ) [ ] { } ; , : ? = += + - * & && ++ . -> ... < # ## \
    \n \n#define \n#if \n#endif \n#include \\ ' \" /* é “ __LINE__";

fn words() -> impl Strategy<Value = &'static str> {
    select(WORDS.split(' ').collect::<Vec<_>>())
}

fn is_answered(text: &str) -> bool {
    review(text, None).err().is_none_or(|refusal| refusal[0].line >= 1 && text.get(refusal[0].span.range()).is_some())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_bytes_decode_exactly_and_get_an_answer(
        mark in select(vec![&b""[..], b"\xEF\xBB\xBF", b"\xFF\xFE", b"\xFE\xFF"]),
        body in prop::collection::vec(prop_oneof![any::<u8>(), select(&b"\0\xF4\x8F\xBF\xDB\xFF\xDF\"\\\n"[..])], 0..60),
    ) {
        let bytes = [mark, &body].concat();
        let source = Source::decode(&bytes);
        prop_assert_eq!(source.encode(source.text()), bytes);
        prop_assert!(is_answered(source.text()));
    }

    #[test]
    fn any_tokens_get_an_answer(soup in prop::collection::vec(words(), 0..14), start in select(vec!["", "int main() { int a; "])) {
        let text = format!("{start}{} }}", soup.join(" "));
        prop_assert!(is_answered(&text[..text.len() - usize::from(start.is_empty())]));
    }

    #[test]
    fn any_damaged_program_gets_an_answer(
        mut text in select(super::cases().map(|case| case.2).collect::<Vec<_>>()),
        damage in prop::collection::vec((any::<Index>(), words()), 1..3),
    ) {
        for (place, word) in damage {
            let span = lexer::tokens(&text).get(place.index(text.len() / 3 + 1)).map(|token| token.span);
            text.replace_range(span.unwrap_or_default().range(), word);
        }
        prop_assert!(is_answered(&text));
    }
}

#[test]
fn each_limit_is_named() {
    let body = |code: String| format!("int main() {{ int a = 0; {code}; }}");
    let doubling: String = (0..40).map(|level| format!("#define M{level} M{0} M{0}\n", level + 1)).collect();
    let programs = [
        (" ".repeat(1_000_001), "size of a file"),
        (body(";".repeat(200_001)), "number of tokens"),
        (format!("{doubling}#define M40\nM0"), "macro expansion"),
        (format!("#define F(x) x\n{}1{}", "F(".repeat(200), ")".repeat(200)), "nesting of macros"),
        (body(format!("{}a{}", "(".repeat(5000), ")".repeat(5000))), "nesting of statements"),
        (body(format!("a{}", "+a".repeat(5000))), "nesting of statements"),
        (body(format!("int {}p", "*".repeat(100))), "nesting of types"),
        (body(format!("{}int a;{}", "struct {".repeat(100), "} a;".repeat(100))), "nesting of types"),
        (body((0..5001).map(|number| format!("int v{number};")).collect()), "number of names"),
        (body("switch (a) { case 0 ... 2000000000: ; }".into()), "number of cases"),
        (body("int b[2000000000][2000000000][2000000000]".into()), "size of one variable"),
    ];
    // The stack that a program's main thread gets.
    let checks = std::thread::Builder::new().stack_size(8 << 20).spawn(move || {
        for (text, limit) in programs {
            let message = review(&text, None).unwrap_err().remove(0).message;
            assert!(message.contains(limit), "{limit}: {message}");
        }
        assert!(review(&body(format!("if (a) a++;{}", " else if (a) a++;".repeat(380))), None).is_ok());
    });
    checks.unwrap().join().unwrap();
}
