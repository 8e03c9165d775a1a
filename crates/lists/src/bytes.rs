//! From the bytes of a file to what it holds: text, or Parquet.

use std::fs::File;
use std::io::{self, Read, Seek};

use flate2::read::MultiGzDecoder;
use nsurvey_math::support::error::{OnFile, Result, refuse};

use crate::decode::{self, peek};
use crate::limits::unreadable;
use crate::options::Options;
use crate::workbook;

pub enum Content<'a> {
    /// Lines of UTF-8. Those of a worksheet have cells between tabs.
    Text(Box<dyn Read + 'a>),
    Parquet(File),
}

/// A temporary copy of `source`. Parquet and workbooks are read from their end, which a pipe does
/// not allow.
pub fn seekable(mut source: impl Read) -> Result<File> {
    let folder = std::env::temp_dir();
    let mut copy = tempfile::tempfile().or_fail("make a temporary file in", &folder)?;
    io::copy(&mut source, &mut copy)
        .and_then(|_| copy.rewind())
        .or_fail("copy the list to", &folder)?;
    Ok(copy)
}

/// The first four bytes of `source`, and all of it.
fn with_magic<'a>(mut source: impl Read + 'a) -> Result<(Vec<u8>, Box<dyn Read + 'a>)> {
    let magic = peek(&mut source, 4).map_err(unreadable)?;
    Ok((
        magic.clone(),
        Box::new(io::Cursor::new(magic).chain(source)),
    ))
}

/// With the words for what it was packed in, such as `gzip of `.
pub fn unpack<'a>(source: impl Read + 'a, options: &Options) -> Result<(String, Content<'a>)> {
    let ((mut magic, mut whole), mut packing) = (with_magic(source)?, String::new());
    if magic.starts_with(b"\x1f\x8b") {
        packing += "gzip of ";
        (magic, whole) = with_magic(MultiGzDecoder::new(whole))?;
    }
    let content = match &magic[..] {
        b"PK\x03\x04" => {
            packing += "a workbook with ";
            let mut text = seekable(io::empty())?;
            workbook::unpack(&seekable(whole)?, &text, options)?;
            text.rewind()?;
            Content::Text(Box::new(decode::text(text)))
        }
        _ if options.sheet.is_some() => {
            refuse!("--input-sheet is for a workbook, and this is none")
        }
        b"PAR1" => Content::Parquet(seekable(whole)?),
        _ => Content::Text(Box::new(decode::text(whole))),
    };
    Ok((packing, content))
}
