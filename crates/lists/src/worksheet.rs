//! What a workbook says of a worksheet besides its cells, and calamine does not pass on.

use std::fs::File;
use std::io::BufReader;

use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use nsurvey_math::support::error::{Error, Result};

pub fn unreadable(error: impl std::fmt::Display) -> Error {
    Error::Input(format!(
        "this archive cannot be read as an .xlsx workbook ({error}); unpack it, or save it as CSV"
    ))
}

#[derive(Default)]
pub struct Settings {
    /// Counted from 1, and ascending.
    pub hidden_rows: Vec<u32>,
    /// The first and the last of each run, counted from 1.
    pub hidden_columns: Vec<(u32, u32)>,
    /// Programs that write a formula without computing it ask for this.
    pub is_computed_on_opening: bool,
}

fn attribute(element: &BytesStart, name: &str) -> Option<String> {
    let found = element
        .attributes()
        .flatten()
        .find(|it| it.key.local_name().as_ref() == name)?;
    let value = found.normalized_value(quick_xml::XmlVersion::Implicit1_0);
    Some(value.ok()?.into_owned())
}

fn is_set(element: &BytesStart, name: &str) -> bool {
    matches!(attribute(element, name).as_deref(), Some("1" | "true"))
}

/// Calls `visit` on the name and the tag of each element, in the file whose path has this `ending`.
fn visit_elements(
    archive: &mut ZipArchive<BufReader<&File>>,
    ending: &str,
    mut visit: impl FnMut(&str, &BytesStart),
) -> Result<()> {
    for index in 0..archive.len() {
        let packed = archive.by_index(index).map_err(unreadable)?;
        let path = format!(
            "/{}",
            String::from_utf8_lossy(packed.name_raw()).replace('\\', "/")
        );
        if !path
            .to_lowercase()
            .ends_with(&format!("/{}", ending.to_lowercase()))
        {
            continue;
        }
        let (mut xml, mut buffer) = (
            quick_xml::Reader::from_reader(BufReader::new(packed)),
            Vec::new(),
        );
        xml.config_mut().check_end_names = false;
        loop {
            match xml.read_event_into(&mut buffer).map_err(unreadable)? {
                Event::Start(tag) | Event::Empty(tag) => visit(tag.local_name().as_ref(), &tag),
                Event::Eof => return Ok(()),
                _ => {}
            }
            buffer.clear();
        }
    }
    Ok(())
}

impl Settings {
    pub fn of(file: &File, sheet: &str) -> Result<Self> {
        let archive = &mut ZipArchive::new(BufReader::new(file)).map_err(unreadable)?;
        let (mut settings, mut id, mut path) = (Self::default(), None, None);
        visit_elements(archive, "workbook.xml", |name, tag| match name {
            "sheet" if attribute(tag, "name").as_deref() == Some(sheet) => {
                id = attribute(tag, "id")
            }
            "calcPr" => settings.is_computed_on_opening = is_set(tag, "fullCalcOnLoad"),
            _ => {}
        })?;
        visit_elements(archive, "workbook.xml.rels", |_, tag| {
            if id.is_some() && attribute(tag, "Id") == id {
                path = attribute(tag, "Target");
            }
        })?;
        let (path, mut row) = (path.unwrap_or_default(), 0u32);
        visit_elements(archive, path.trim_start_matches('/'), |name, tag| {
            let number = |name| attribute(tag, name)?.parse().ok();
            if name == "row" {
                row = number("r").unwrap_or(row.saturating_add(1));
                settings
                    .hidden_rows
                    .extend(is_set(tag, "hidden").then_some(row));
            } else if name == "col" && is_set(tag, "hidden") {
                settings
                    .hidden_columns
                    .extend(number("min").zip(number("max")));
            }
        })?;
        Ok(settings)
    }
}
