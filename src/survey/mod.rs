//! A survey on disk: its request and plan, doing its parts, and checking on them.

mod conflict;
pub mod conjecture;
pub mod given;
mod input_columns;
mod inspector;
pub mod manifest;
mod part;
mod published;
pub mod questions;
pub mod readers;
pub mod request;
mod rounded;
pub mod run;
pub mod sampling;
pub mod scratch;
pub mod shard;
pub mod slurm;
pub mod status;
pub mod store;
mod timing;
pub mod verdict;
pub mod verify;
