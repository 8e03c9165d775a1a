//! From bytes in UTF-8 or UTF-16, with any line ends, to lines of UTF-8.

use std::io::{self, BufRead, BufReader, Read};

use encoding_rs::UTF_8;
use encoding_rs_io::DecodeReaderBytesBuilder;
use nsurvey_math::support::error::{Result, refuse};

/// A line that is longer than this is passed on in pieces.
const PIECE: u64 = 1 << 16;

/// Takes the first `count` bytes of `source`, or as many as it has.
pub fn peek(source: &mut impl Read, count: u64) -> io::Result<Vec<u8>> {
    let mut start = Vec::new();
    source.take(count).read_to_end(&mut start)?;
    Ok(start)
}

/// The text of `source`, ending in a line feed. It is UTF-8 unless a byte-order mark says otherwise.
/// Bytes of a legacy code page become U+FFFD, which is harmless in a name and an error among generators.
pub fn text(source: impl Read) -> impl Read {
    let mut decoder = DecodeReaderBytesBuilder::new();
    decoder
        .encoding(Some(UTF_8))
        .bom_override(true)
        .strip_bom(true);
    LineFeeds {
        inner: decoder.build(source).chain(&b"\n"[..]),
        after_return: false,
    }
}

/// Refuses the `start` of what is no text.
pub fn admit_text(start: &str) -> Result<()> {
    if start.contains('\0') {
        refuse!(
            "this is not text in UTF-8, or in UTF-16 with a byte-order mark; unpack an archive, and save \
             anything else as UTF-8 or as .xlsx"
        );
    }
    Ok(())
}

struct LineFeeds<R> {
    inner: R,
    after_return: bool,
}

impl<R: Read> Read for LineFeeds<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let (count, mut kept) = (self.inner.read(buffer)?, 0);
            if !self.after_return && !buffer[..count].contains(&b'\r') {
                return Ok(count);
            }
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

/// Text with the lines joined that GAP broke with a backslash, as it does anywhere, even inside a
/// number. The line feeds that are taken out follow the joined line, so later lines keep their
/// numbers. The fences of a Markdown code block become empty lines.
pub struct Unwrapped<R> {
    text: BufReader<R>,
    piece: io::Cursor<Vec<u8>>,
    /// Whether the line in hand has begun, whether it has a comment, and how often it was broken.
    has_begun: bool,
    has_comment: bool,
    breaks: u64,
    /// The line feeds that are still to follow the line before.
    owed: u64,
}

impl<R: Read> Unwrapped<R> {
    pub fn new(text: R) -> Self {
        let (text, piece) = (
            BufReader::with_capacity(1 << 16, text),
            io::Cursor::default(),
        );
        Self {
            text,
            piece,
            has_begun: false,
            has_comment: false,
            breaks: 0,
            owed: 0,
        }
    }

    /// Reads on to the end of a line, or of a piece of it. Returns whether there was any text left.
    fn read_piece(&mut self) -> io::Result<bool> {
        self.piece.set_position(0);
        let piece = self.piece.get_mut();
        piece.clear();
        if self.owed > 0 {
            piece.resize(self.owed.min(PIECE) as usize, b'\n');
            self.owed -= piece.len() as u64;
            return Ok(true);
        }
        let count = self.text.by_ref().take(PIECE).read_until(b'\n', piece)?;
        // A backslash stays with what follows it.
        for _ in 0..2 {
            if piece.ends_with(b"\\") {
                self.text.by_ref().take(1).read_to_end(piece)?;
            }
        }
        self.has_comment |= piece
            .iter()
            .fold(false, |has, byte| has | matches!(byte, b'#' | b'%'));
        if !std::mem::replace(&mut self.has_begun, true) && piece.starts_with(b"```") {
            piece.retain(|&byte| byte == b'\n');
        }
        // Two backslashes end a row in LaTeX, and a comment does not go on.
        if piece.ends_with(b"\\\n") && !piece.ends_with(b"\\\\\n") && !self.has_comment {
            piece.truncate(piece.len() - 2);
            self.breaks += 1;
        } else if piece.ends_with(b"\n") {
            (self.has_begun, self.has_comment, self.owed) =
                (false, false, std::mem::take(&mut self.breaks));
        }
        Ok(count > 0)
    }
}

impl<R: Read> Read for Unwrapped<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.piece.fill_buf()?.is_empty() && self.read_piece()? {}
        self.piece.read(buffer)
    }
}
