//! The single mistakes that can be planted in a program.

use regex::Regex;

pub struct Mistake {
    /// The whole program, without its asserts, as a student would write it.
    pub program: String,
    pub description: String,
}

const TOKEN: &str = r#""(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])'|[\w.]+|->|\+\+|--|&&|\|\||[-+*/<>=!]=|\S"#;
const SLIPS: [(&str, &[&str]); 18] = [
    ("<", &["<=", ">"]),
    ("<=", &["<"]),
    (">", &[">=", "<"]),
    (">=", &[">"]),
    ("==", &["!=", ">="]),
    ("!=", &["=="]),
    ("+", &["-"]),
    ("-", &["+"]),
    ("*", &["+"]),
    ("/", &["%"]),
    ("%", &["/"]),
    ("&&", &["||"]),
    ("||", &["&&"]),
    ("+=", &["=", "-="]),
    ("-=", &["+="]),
    ("break", &["continue"]),
    ("continue", &["break"]),
    ("long", &["int"]),
];

/// Another operator, a number that is one off, another name of the same line, or a statement left out.
pub fn all(reference: &str) -> Vec<Mistake> {
    let token = Regex::new(TOKEN).expect("the pattern is valid");
    let lines: Vec<&str> =
        reference.lines().map(|line| if line.trim().starts_with("assert(") { ";" } else { line }).collect();
    let mut mistakes: Vec<Mistake> = Vec::new();
    for (at, line) in lines.iter().enumerate().filter(|(_, line)| !line.starts_with("#include") && !line.contains("/*"))
    {
        let is_name = |word: &&str| word.starts_with(|first: char| first.is_ascii_lowercase());
        let names: Vec<&str> = token.find_iter(line).map(|found| found.as_str()).filter(is_name).collect();
        let mut changed: Vec<String> = Vec::from_iter((line.ends_with(';') && *line != ";").then(|| ";".to_owned()));
        for found in token.find_iter(line) {
            let others: Vec<String> = match found.as_str().parse::<i64>() {
                Ok(number) => vec![(number - 1).to_string(), (number + 1).to_string()],
                Err(_) => {
                    let slips = SLIPS.iter().filter(|slip| slip.0 == found.as_str()).flat_map(|slip| slip.1);
                    let next =
                        names.iter().skip_while(|name| **name != found.as_str()).find(|it| **it != found.as_str());
                    slips.chain(next).map(|other| other.to_string()).collect()
                }
            };
            changed.extend(
                others.iter().map(|other| format!("{}{other}{}", &line[..found.start()], &line[found.end()..])),
            );
        }
        mistakes.extend(changed.iter().map(|new| Mistake {
            program: [&lines[..at], &[new], &lines[at + 1..]].concat().join("\n"),
            description: format!("line {}, `{}` for `{}`", at + 1, new.trim(), line.trim()),
        }));
    }
    mistakes
}
