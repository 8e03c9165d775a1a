//! From bytes in UTF-8 or UTF-16, with any line ends, to lines of UTF-8.

use std::io::{self, BufRead, BufReader, Read};

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

/// The most bytes in one line.
const MAX_LINE: u64 = 1 << 30;

/// Takes the first `count` bytes of `source`, or as many as it has.
pub fn peek(source: &mut impl Read, count: u64) -> io::Result<Vec<u8>> {
    let mut start = Vec::new();
    source.take(count).read_to_end(&mut start)?;
    Ok(start)
}

/// The text of `source`, ending in a line feed. Bytes of a legacy code page become U+FFFD, which is
/// harmless in a name and an error among generators.
pub fn text(mut source: impl Read) -> io::Result<impl Read> {
    let start = peek(&mut source, 64)?;
    let archives = [&b"PK\x03\x04"[..], b"\xd0\xcf\x11\xe0", b"BZh9", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd", b"\x93NUMPY"];
    if archives.iter().any(|magic| start.starts_with(magic)) {
        return Err(io::Error::other("this is a workbook or an archive, not text; unpack it, or save it as CSV"));
    }
    if start.len() > 8 && start.iter().all(|&byte| byte == 0) {
        return Err(io::Error::other("this is not text"));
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

/// Text with the lines joined that GAP broke with a backslash, as it does anywhere, even inside a number.
/// The line feeds that are taken out follow the joined line, so later lines keep their numbers. The
/// fences of a Markdown code block become empty lines.
pub struct Unwrapped<R> {
    text: BufReader<R>,
    line: io::Cursor<Vec<u8>>,
}

impl<R: Read> Unwrapped<R> {
    pub fn new(text: R) -> Self {
        Self { text: BufReader::with_capacity(1 << 16, text), line: io::Cursor::default() }
    }

    fn read_line(&mut self) -> io::Result<()> {
        let (line, mut breaks) = (self.line.get_mut(), 0);
        line.clear();
        loop {
            let start = line.len();
            self.text.by_ref().take(MAX_LINE - start as u64).read_until(b'\n', line)?;
            if line.len() as u64 == MAX_LINE {
                return Err(io::Error::other(format!("a line is past the limit of {MAX_LINE} bytes")));
            }
            // Two backslashes end a row in LaTeX, and a comment does not go on.
            let piece = &line[start..];
            if !piece.ends_with(b"\\\n") || piece.ends_with(b"\\\\\n") || piece.contains(&b'#') || piece.contains(&b'%')
            {
                break;
            }
            line.truncate(line.len() - 2);
            breaks += 1;
        }
        if line.starts_with(b"```") {
            line.retain(|&byte| byte == b'\n');
        }
        line.resize(line.len() + breaks, b'\n');
        self.line.set_position(0);
        Ok(())
    }
}

impl<R: Read> Read for Unwrapped<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.line.fill_buf()?.is_empty() {
            self.read_line()?;
        }
        self.line.read(buffer)
    }
}
