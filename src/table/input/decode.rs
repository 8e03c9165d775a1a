//! From bytes in UTF-8 or UTF-16, with any line ends, to UTF-8 with line feeds.

use std::io::{self, Read};

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

/// The text of `source`, ending in a line feed. Bytes of a legacy code page become U+FFFD, which is
/// harmless in a name and an error among generators.
pub fn text(mut source: impl Read) -> io::Result<impl Read> {
    let mut start = Vec::new();
    source.by_ref().take(64).read_to_end(&mut start)?;
    if [&b"PK\x03\x04"[..], b"PAR1", b"\x1f\x8b", b"\xd0\xcf\x11\xe0"].iter().any(|magic| start.starts_with(magic)) {
        return Err(io::Error::other("this is a workbook, an archive or Parquet, not text; save it as CSV"));
    }
    // Without a byte-order mark, UTF-16 shows in the zero bytes of its ASCII characters.
    let zeros = |parity: usize| start.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let encoding = match (zeros(0), zeros(1)) {
        (even, odd) if 4 * odd > start.len() && odd > even => UTF_16LE,
        (even, _) if 4 * even > start.len() => UTF_16BE,
        _ => UTF_8,
    };
    let mut decoder = DecodeReaderBytesBuilder::new();
    let decoded =
        decoder.encoding(Some(encoding)).bom_override(true).strip_bom(true).build(io::Cursor::new(start).chain(source));
    Ok(LineFeeds { inner: decoded.chain(&b"\n"[..]), after_return: false })
}

struct LineFeeds<R> {
    inner: R,
    after_return: bool,
}

impl<R: Read> Read for LineFeeds<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let (count, mut kept) = (self.inner.read(buffer)?, 0);
            for index in 0..count {
                let byte = buffer[index];
                if !(self.after_return && byte == b'\n') {
                    buffer[kept] = if byte == b'\r' { b'\n' } else { byte };
                    kept += 1;
                }
                self.after_return = byte == b'\r';
            }
            if kept > 0 || count == 0 {
                return Ok(kept);
            }
        }
    }
}
