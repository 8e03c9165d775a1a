//! `manifest.json`: the request, and the plan that cuts it into parts.

use std::ops::ControlFlow;
use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::list::{self, Spool};
use super::request::Request;
use crate::enumerate::cuts::{self, Cuts};
use crate::enumerate::{self, Walker};
use crate::error::{Error, OnFile, Result, refuse};
use crate::semigroup::Semigroup;
use crate::table::Checksum;

pub const FILE: &str = "manifest.json";
const FORMAT_VERSION: u64 = 1;

/// Where each part after the first starts.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Boundaries {
    Walk { walker: Walker, cuts: Vec<enumerate::Path> },
    List { cuts: Vec<u64> },
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Plan {
    /// Parts are numbered from 1. Part 0 holds nothing, so that readers always find a schema.
    pub parts: usize,
    pub estimated_rows: u64,
    /// On one core of the machine that the cost model was fitted to.
    pub estimated_milliseconds: u64,
    #[serde(flatten)]
    boundaries: Boundaries,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Manifest {
    format_version: u64,
    pub program_version: String,
    /// The checksum of the request and the plan. Every part repeats it.
    pub id: String,
    pub request: Request,
    pub plan: Plan,
}

fn id_of(manifest: &Value) -> String {
    Checksum::of(format!("{}{}", manifest["request"], manifest["plan"]).as_bytes())
}

impl Manifest {
    pub fn new(request: Request, spool: Option<&Spool>) -> Result<Self> {
        let (cuts, rows, cost, boundaries) = match spool {
            Some(spool) => {
                (spool.cuts.len(), spool.listing.semigroups, spool.cost, Boundaries::List { cuts: spool.cuts.clone() })
            }
            None => {
                let bounds = request.family.bounds()?;
                let walker = cuts::cheaper_walker(&bounds);
                let Cuts { paths, rows, cost, .. } = cuts::cut(walker, &bounds, &|s| request.row_cost(s))?;
                (paths.len(), rows.round() as u64, cost, Boundaries::Walk { walker, cuts: paths })
            }
        };
        if cuts >= cuts::MAX_PARTS {
            refuse!("this list is past the limit of {} parts; split it", cuts::MAX_PARTS);
        }
        let plan =
            Plan { parts: cuts + 1, estimated_rows: rows, estimated_milliseconds: (cost / 1e6) as u64, boundaries };
        let id = id_of(&json!({ "request": request, "plan": plan }));
        Ok(Self {
            format_version: FORMAT_VERSION,
            program_version: env!("CARGO_PKG_VERSION").into(),
            id,
            request,
            plan,
        })
    }

    /// Indented JSON, except that the plan, which may be long, takes one line.
    pub fn to_json(&self) -> String {
        let head = json!({
            "format_version": self.format_version, "program_version": self.program_version,
            "id": self.id, "request": self.request,
        });
        format!("{},\n  \"plan\": {}\n}}\n", format!("{head:#}").trim_end_matches('}').trim_end(), json!(self.plan))
    }

    pub fn read(path: &Path) -> Result<Self> {
        let bytes = std::fs::read(path).or_refuse("read", path)?;
        let value: Value = serde_json::from_slice(&bytes).or_refuse("understand", path)?;
        match value["format_version"].as_u64() {
            Some(FORMAT_VERSION) => {}
            Some(newer) if newer > FORMAT_VERSION => refuse!(
                "{} has format version {newer}, and this nsurvey reads up to format version {FORMAT_VERSION}; \
                 install a newer nsurvey",
                path.display()
            ),
            _ => refuse!("{} is not the manifest of a survey: it has no known format_version", path.display()),
        }
        if value["id"] != id_of(&value) {
            refuse!("{} is damaged or was edited: it fails its checksum; restore it from a copy", path.display());
        }
        serde_json::from_value(value).or_refuse("understand", path)
    }

    /// Whether the rows of each cell of the summary come in ascending order.
    pub fn is_ascending(&self) -> bool {
        matches!(self.plan.boundaries, Boundaries::Walk { .. })
    }

    /// Calls `visit` on the semigroups of `part` of the survey in `folder`.
    pub fn members(&self, folder: &Path, part: usize, visit: &mut dyn FnMut(&Semigroup) -> Result<()>) -> Result<()> {
        let Some(index) = part.checked_sub(1) else { return Ok(()) };
        match &self.plan.boundaries {
            Boundaries::List { cuts } => list::stretch(&folder.join(list::FILE), cuts, index, visit),
            Boundaries::Walk { walker, cuts } => {
                let (from, to) = Cuts::stretch(cuts, index);
                let mut failure: Option<Error> = None;
                let _ =
                    walker.walk(&self.request.family.bounds()?, from, to, &mut |semigroup| match visit(semigroup) {
                        Ok(()) => ControlFlow::Continue(()),
                        Err(error) => {
                            failure = Some(error);
                            ControlFlow::Break(())
                        }
                    });
                failure.map_or(Ok(()), Err)
            }
        }
    }
}
