//! What the class as a whole says about itself, about the tests and about the reference.
//!
//! One student's failing input often catches others too. So the programs that the tests let through are each run on
//! the failing inputs of the whole class, and the resulting grid answers two questions: which few columns catch every
//! wrong row (`new_tests`), and in which column the rows agree with each other but not with the reference (`doubt`).

mod approaches;
mod doubt;
mod grid;
mod mistakes;
mod new_tests;

use anyhow::Result;

use super::class::Class;
use super::pool::WorkerPool;
pub use approaches::Approach;
pub use doubt::Doubt;
use grid::Grid;
pub use mistakes::CommonMistake;
pub use new_tests::NewTest;

use task::inputs::Usual;

pub struct Insights {
    pub mistakes: Vec<CommonMistake>,
    pub new_tests: Vec<NewTest>,
    pub doubt: Option<Doubt>,
    pub approaches: Vec<Approach>,
}

pub fn gather(pool: &WorkerPool, class: &Class) -> Result<Insights> {
    let grid = Grid::run(pool, class)?;
    let usual: Option<Usual> =
        Usual::where_limits_lack(pool.assignment).filter(|_| pool.assignment.brief.driver.is_none());
    Ok(Insights {
        mistakes: mistakes::common(class),
        new_tests: new_tests::choose(&grid, usual.as_ref()),
        doubt: doubt::raise(&grid),
        approaches: approaches::group(class),
    })
}
