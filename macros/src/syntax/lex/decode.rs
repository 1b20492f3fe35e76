//! From a file's bytes to its text.

/// Text with `\n` line ends and no byte order mark.
#[derive(Default)]
pub struct Decoded {
    pub text: String,
    /// The offsets, in order, of the replacement characters that stand for undecodable bytes.
    pub damage: Vec<usize>,
    pub utf16: bool,
}

pub fn decode(bytes: &[u8]) -> Decoded {
    let mut decoded = Decoded::default();
    match bytes {
        [0xFF, 0xFE, rest @ ..] => decoded.read_utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => decoded.read_utf16(rest, u16::from_be_bytes),
        // Without a mark, the zero half of the first ASCII character gives UTF-16 away.
        [1..=0x7F, 0, ..] => decoded.read_utf16(bytes, u16::from_le_bytes),
        [0, 1..=0x7F, ..] => decoded.read_utf16(bytes, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, rest @ ..] | rest => decoded.read_utf8(rest),
    }
    decoded
}

impl Decoded {
    fn read_utf8(&mut self, bytes: &[u8]) {
        for chunk in bytes.utf8_chunks() {
            self.text.push_str(&chunk.valid().replace("\r\n", "\n").replace('\r', "\n"));
            if !chunk.invalid().is_empty() {
                self.push_damage();
            }
        }
    }

    fn read_utf16(&mut self, bytes: &[u8], unit: fn([u8; 2]) -> u16) {
        self.utf16 = true;
        let (pairs, odd_byte) = bytes.as_chunks();
        let mut after_return = false;
        for character in char::decode_utf16(pairs.iter().copied().map(unit)) {
            match character {
                Ok('\n') if after_return => {}
                Ok('\r') => self.text.push('\n'),
                Ok(character) => self.text.push(character),
                Err(_) => self.push_damage(),
            }
            after_return = character == Ok('\r');
        }
        if !odd_byte.is_empty() {
            self.push_damage();
        }
    }

    fn push_damage(&mut self) {
        self.damage.push(self.text.len());
        self.text.push(char::REPLACEMENT_CHARACTER);
    }
}
