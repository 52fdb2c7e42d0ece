//! Arguments and files, written in front of standard input, so that a whole input is one string of bytes to make,
//! change, shrink and store.
//!
//! ```text
//! printf 'fog\n' > north.log && printf '3\n' | ./a.out -v north.log   <->   -v north.log␜north.log␟fog⏎␜␝3⏎
//! ```

use std::collections::BTreeMap;
use std::io::Write;

/// After the arguments, and after each file.
pub const PART_END: u8 = 0x1C;
pub const PREAMBLE_END: u8 = 0x1D;
pub const NAME_END: u8 = 0x1F;
/// Before two hexadecimal digits, for a byte that cannot stand as it is; or before `--`, for an empty argument.
const ESCAPE: u8 = 0x1B;
pub const RESERVED: [u8; 4] = [PART_END, PREAMBLE_END, NAME_END, ESCAPE];
/// What stands between two calls in one input, where a function is compared. No argument can hold it.
pub const NEXT_CALL: &str = "\x1E\n";
/// What `argv[0]` holds.
pub const PROGRAM: &str = "./a.out";

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Preamble {
    /// Without the program's own name.
    pub arguments: Vec<Vec<u8>>,
    pub files: BTreeMap<String, Vec<u8>>,
}

impl Preamble {
    /// It is always UTF-8.
    pub fn pack(&self) -> Vec<u8> {
        let argument = |word: &Vec<u8>| if word.is_empty() { vec![ESCAPE, b'-', b'-'] } else { escaped(word, b" ") };
        let mut packed: Vec<u8> = self.arguments.iter().map(argument).collect::<Vec<_>>().join(&b' ');
        packed.push(PART_END);
        for (name, content) in &self.files {
            packed.extend(
                [&escaped(name.as_bytes(), b"")[..], &[NAME_END], &escaped(content, b""), &[PART_END]].concat(),
            );
        }
        packed.push(PREAMBLE_END);
        packed
    }

    /// Also gives standard input, which is the rest.
    pub fn unpack(input: &[u8]) -> Option<(Self, &[u8])> {
        let end: usize = input.iter().position(|&byte| byte == PREAMBLE_END)?;
        let mut parts = input[..end].strip_suffix(&[PART_END])?.split(|&byte| byte == PART_END);
        let words = parts.next()?.split(|&byte| byte == b' ').filter(|word| !word.is_empty());
        let file = |part: &[u8]| {
            let (name, content) = part.split_at(part.iter().position(|&byte| byte == NAME_END)?);
            Some((String::from_utf8(unescaped(name)?).ok()?, unescaped(&content[1..])?))
        };
        let arguments: Vec<Vec<u8>> = words.map(unescaped).collect::<Option<_>>()?;
        Some((Self { arguments, files: parts.map(file).collect::<Option<_>>()? }, &input[end + 1..]))
    }

    /// How many bytes of a whole input only mark its parts and name its files.
    pub fn framing(input: &[u8]) -> usize {
        let files = Self::unpack(input).into_iter().flat_map(|(preamble, _)| preamble.files.into_keys());
        Self { arguments: Vec::new(), files: files.map(|name| (name, Vec::new())).collect() }.pack().len()
    }

    /// A line for a shell that makes the files and runs the program.
    pub fn command(&self, input: &[u8]) -> String {
        let word = |word: &[u8]| {
            let text: String = String::from_utf8_lossy(word).into_owned();
            shlex::try_quote(&text).map_or_else(|_| "''".into(), String::from)
        };
        let made =
            self.files.iter().map(|(name, content)| format!("{} > {} && ", printf(content), word(name.as_bytes())));
        let piped = (!input.is_empty()).then(|| format!("{} | ", printf(input)));
        let arguments = self.arguments.iter().map(|argument| format!(" {}", word(argument)));
        made.chain(piped).chain([PROGRAM.into()]).chain(arguments).collect()
    }

    /// The reverse of `command`. Arguments alone will do too.
    pub fn from_command(command: &str) -> Option<(Self, Vec<u8>)> {
        let words: Vec<String> = shlex::split(command)?;
        let words: Vec<&str> = words.iter().map(String::as_str).collect();
        let (mut rest, mut files, mut input): (&[&str], BTreeMap<String, Vec<u8>>, Vec<u8>) =
            (&words, BTreeMap::new(), Vec::new());
        while let ["printf", content, ">", name, "&&", after @ ..] = rest {
            files.insert((*name).into(), printed(content)?);
            rest = after;
        }
        if let ["printf", content, "|", after @ ..] = rest {
            (input, rest) = (printed(content)?, after);
        }
        let arguments = rest.strip_prefix(&[PROGRAM]).unwrap_or(rest).iter().map(|word| word.as_bytes().to_vec());
        Some((Self { arguments: arguments.collect(), files }, input))
    }
}

fn escaped(bytes: &[u8], also: &[u8]) -> Vec<u8> {
    let is_text: bool = str::from_utf8(bytes).is_ok();
    let mut result: Vec<u8> = Vec::with_capacity(bytes.len());
    for &byte in bytes {
        if RESERVED.contains(&byte) || also.contains(&byte) || !(is_text || byte.is_ascii()) {
            _ = write!(result, "{}{byte:02x}", char::from(ESCAPE));
        } else {
            result.push(byte);
        }
    }
    result
}

fn unescaped(bytes: &[u8]) -> Option<Vec<u8>> {
    let mut pieces = bytes.split(|&byte| byte == ESCAPE);
    let mut result: Vec<u8> = pieces.next()?.to_vec();
    for piece in pieces {
        let (code, rest) = piece.split_at_checked(2)?;
        if code != b"--" {
            result.push(u8::from_str_radix(str::from_utf8(code).ok()?, 16).ok()?);
        }
        result.extend(rest);
    }
    Some(result)
}

/// A shell's command that prints these bytes.
fn printf(bytes: &[u8]) -> String {
    let spelt = bytes.iter().enumerate().map(|(at, &byte)| match byte {
        b'\n' => "\\n".into(),
        b'%' => "%%".into(),
        b' '..=b'~' if !b"'\\".contains(&byte) && (at, byte) != (0, b'-') => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    });
    format!("printf '{}'", spelt.collect::<String>())
}

fn printed(format: &str) -> Option<Vec<u8>> {
    let (mut rest, mut bytes): (&[u8], Vec<u8>) = (format.as_bytes(), Vec::new());
    while !rest.is_empty() {
        let (byte, length): (u8, usize) = match rest {
            [b'\\', b'n', ..] => (b'\n', 2),
            [b'\\', b't', ..] => (b'\t', 2),
            [b'%', b'%', ..] | [b'\\', b'\\', ..] => (rest[0], 2),
            [b'\\', ..] => (u8::from_str_radix(str::from_utf8(rest.get(1..4)?).ok()?, 8).ok()?, 4),
            _ => (rest[0], 1),
        };
        bytes.push(byte);
        rest = &rest[length..];
    }
    Some(bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    const INPUT: &[u8] = b"-1 'a' 50%\\\n\x1D";

    fn awkward() -> Preamble {
        let arguments: Vec<Vec<u8>> = ["", "two words", "&&", "it's"].map(Vec::from).into();
        Preamble {
            arguments,
            files: [("a b.raw".into(), b"\xFF\0\x1C\n".to_vec()), ("empty".into(), Vec::new())].into(),
        }
    }

    #[test]
    fn anything_survives_packing_and_the_way_through_a_command() {
        let packed: Vec<u8> = [&awkward().pack(), INPUT].concat();
        assert!(str::from_utf8(&packed).is_ok());
        assert_eq!(Preamble::unpack(&packed), Some((awkward(), INPUT)));
        assert_eq!(Preamble::from_command(&awkward().command(INPUT)), Some((awkward(), INPUT.to_vec())));
    }

    #[test]
    fn a_shell_does_what_the_command_says() {
        let folder = tempfile::tempdir().unwrap();
        let script: String =
            format!("show() {{ printf '[%s]' \"$@\"; cat; }}; {}", awkward().command(INPUT).replace(PROGRAM, "show"));
        let ran = std::process::Command::new("sh").args(["-c", &script]).current_dir(&folder).output().unwrap();
        assert_eq!(ran.stdout, [b"[][two words][&&][it's]", INPUT].concat());
        assert_eq!(std::fs::read(folder.path().join("a b.raw")).unwrap(), awkward().files["a b.raw"]);
    }
}
