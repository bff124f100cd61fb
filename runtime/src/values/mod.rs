//! Records, strings, lists and maps.
//!
//! [`Cell`], [`Str`] and their kin are bare pointers to live cells, which they do not own. Only
//! compiled code knows how long a cell lives, and [`mool_abi::Symbol`] says what it promises.

mod cell;
mod list;
mod map;
mod string;
mod string_methods;
pub mod table;
pub mod text;

use cell::Cell;
use list::List;
pub use string::Str;
