//! Maps as SVG. Each is drawn twice, for a wide screen and for a phone, so that names and marks keep their size on both.

mod countries;
mod districts;
mod facts;
mod ground;
mod marks;
mod outline;
mod picture;
mod plan;
pub mod plane;
mod room;
mod shading;
mod vague;
mod view;

pub use self::districts::cells;
pub use self::ground::{Ground, credit};
pub use self::marks::{Marks, district_position, venue};
pub use self::plan::{Drawn, Plan};
pub use self::room::Room;
pub use self::shading::{Shade, Shading};
pub use self::view::{View, Viewport};
