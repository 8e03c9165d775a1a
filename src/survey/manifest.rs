//! `manifest.json`: the request, and the plan that cuts it into parts.

use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::request::Request;
use crate::source::Plan;
use crate::support::checksum::Checksum;
use nsurvey_math::support::error::{OnFile, Result, refuse};

pub const FILE: &str = "manifest.json";
/// The format version of every new survey.
const NEWEST: u64 = 5;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Manifest {
    pub format_version: u64,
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
    pub fn new(request: Request, plan: Plan) -> Self {
        let id = id_of(&json!({ "request": request, "plan": plan }));
        Self {
            format_version: NEWEST,
            program_version: env!("CARGO_PKG_VERSION").into(),
            id,
            request,
            plan,
        }
    }

    /// Indented JSON, except that the plan, which may be long, takes one line.
    pub fn to_json(&self) -> String {
        let head = json!({
            "format_version": self.format_version, "program_version": self.program_version,
            "id": self.id, "request": self.request,
        });
        format!(
            "{},\n  \"plan\": {}\n}}\n",
            format!("{head:#}").trim_end_matches('}').trim_end(),
            json!(self.plan)
        )
    }

    pub fn read(path: &Path) -> Result<Self> {
        let bytes = std::fs::read(path).or_refuse("read", path)?;
        let value: Value = serde_json::from_slice(&bytes).or_refuse("understand", path)?;
        match value["format_version"].as_u64() {
            Some(1..=NEWEST) => {}
            Some(newer) if newer > NEWEST => refuse!(
                "{} has format version {newer}, and this nsurvey reads up to format version \
                 {NEWEST}; install a newer nsurvey",
                path.display()
            ),
            _ => refuse!(
                "{} is not the manifest of a survey: it has no known format_version",
                path.display()
            ),
        }
        if value["id"] != id_of(&value) {
            refuse!(
                "{} is damaged or was edited: it fails its checksum; restore it from a copy",
                path.display()
            );
        }
        let manifest = Self::deserialize(&value).or_refuse("understand", path)?;
        let (asked, understood) = (value["request"].as_object(), json!(manifest.request));
        if let Some(key) = asked
            .into_iter()
            .flat_map(|it| it.keys())
            .find(|key| understood.get(key).is_none())
        {
            refuse!(
                "{} asks for `{key}`, which this nsurvey does not know; install a newer nsurvey",
                path.display()
            );
        }
        Ok(manifest)
    }
}
