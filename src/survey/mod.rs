//! A survey on disk: its request and plan, doing its parts, and checking on them.

pub mod list;
pub mod manifest;
mod part;
mod progress;
pub mod request;
pub mod run;
pub mod scratch;
pub mod slurm;
pub mod status;
pub mod store;
pub mod text;
pub mod verify;
