//! The worker process's side: it takes orders until its parent goes away.

use std::io::{BufRead, Write};
use std::process::ExitCode;
use std::sync::mpsc::{self, Receiver};

use anyhow::Result;
use task::assignment::Assignment;
use task::class::Neighbourhood;
use task::report::Event;
use task::ulimit;

use super::pipeline::Pipeline;
use super::protocol::{Job, Order, Reply};

/// Deeply nested code is walked by recursion. Only the pages that are touched cost memory.
const STACK_BYTES: usize = 512 << 20;

/// The whole life of a worker process.
pub fn work() -> ExitCode {
    let (sender, orders) = mpsc::channel();
    let worker = std::thread::Builder::new().stack_size(ulimit::stack_bytes(STACK_BYTES)).spawn(move || {
        // After a panic the parent must see the pipe close, and fall back on the last answer.
        if std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| obey(&orders))).is_err() {
            tracing::error!("the worker panicked, so its last answer stands");
        }
        leave()
    });
    if worker.is_err() {
        return ExitCode::FAILURE;
    }
    // This thread only reads, so the end of the parent is seen even in the middle of a proof.
    for line in std::io::stdin().lock().lines().map_while(Result::ok) {
        if serde_json::from_str::<Order>(&line).map_or(true, |order| sender.send(order).is_err()) {
            break;
        }
    }
    leave()
}

/// At once: the solver's destructors must not run beside a thread that is still using it.
fn leave() -> ! {
    signal_hook::low_level::exit(0)
}

fn obey(orders: &Receiver<Order>) {
    let mut order = orders.recv().ok();
    while let Some(Order::Load(assignment, class)) = order {
        order = serve(&Assignment { class: class.into(), ..*assignment }, orders)
            .unwrap_or_else(|error| each_job(orders, |_| reply(&Reply::Event(Event::Failed(format!("{error:#}"))))));
    }
}

/// Does the jobs for one assignment, and returns the order that ends them.
fn serve(assignment: &Assignment, orders: &Receiver<Order>) -> Result<Option<Order>> {
    let reference = assignment.reference.compile(&assignment.brief)?;
    let neighbourhood = Neighbourhood::of(assignment);
    let mut pipeline = Pipeline::new(assignment, &reference, &neighbourhood)?;
    Ok(each_job(orders, |job| match job {
        Job::Check { request, earlier, is_drawn } => {
            pipeline.check(&request, earlier.as_ref(), is_drawn, &mut |mut event| {
                if let Event::Answer(report) = &mut event {
                    assignment.weigh_fix(&request.text, &request.headers, report);
                }
                reply(&Reply::Event(event));
            });
            reply(&Reply::Event(Event::Done));
        }
        Job::Study { request, study } => {
            pipeline.study(&request, study, &mut |event| reply(&Reply::Event(event)));
            reply(&Reply::Event(Event::Done));
        }
        Job::Run { text, headers, inputs } => reply(&match pipeline.run(&text, &headers, &inputs) {
            Ok(trials) => Reply::Trials(trials),
            Err(error) => Reply::Event(Event::Failed(format!("{error:#}"))),
        }),
    }))
}

fn each_job(orders: &Receiver<Order>, mut work: impl FnMut(Job)) -> Option<Order> {
    loop {
        match orders.recv().ok()? {
            Order::Job(job) => work(job),
            load => return Some(load),
        }
    }
}

fn reply(reply: &Reply) {
    let mut line = serde_json::to_vec(reply).unwrap_or_default();
    line.push(b'\n');
    if std::io::stdout().write_all(&line).is_err() {
        leave();
    }
}
