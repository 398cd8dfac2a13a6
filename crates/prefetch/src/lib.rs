//! Profile-driven prefetching (Cherniack, Galvez, Franklin & Zdonik 2003): fill a cache ahead of time
//! with the objects that are worth most under some profiles.
//!
//! ```
//! use needodds_prefetch::{Catalogue, Problem, Profile};
//!
//! let mut catalogue = Catalogue::new(Vec::new());
//! for (id, size) in [("map", 6), ("hotels/a", 3), ("hotels/b", 2)] {
//!     catalogue.push(id, size, &[])?;
//! }
//! let text = r#"PROFILE Guest
//!     DOMAIN Map = { "map" }
//!     DOMAIN Hotels = MATCH "hotels/*"
//!     UTILITY Map = 1
//!     UTILITY Hotels = IF #Map > 0 THEN UPTO(1, 5, 2) ELSE 0
//! END"#;
//! let problem = Problem::new(&Profile::parse("guest.profile", text)?, &catalogue)?;
//! let plan = problem.greedy(10);
//! assert_eq!((plan.objects(), plan.value()), (vec![0, 2], 6.0));
//! # Ok::<(), needodds_prefetch::PrefetchError>(())
//! ```

mod catalogue;
mod class;
mod error;
mod partition;
mod plan;
mod problem;
mod profile;
mod solvers;
mod synthetic;
mod utility;

pub use catalogue::Catalogue;
pub use error::PrefetchError;
pub use plan::Plan;
pub use problem::Problem;
pub use profile::{DEEPEST, Profile};
pub use solvers::Annealing;
