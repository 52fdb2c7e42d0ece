//! The parts of a failing input beyond standard input and output.
//!
//! People are shown a command, and outputs with their status and files below them, so that is what the three texts of a
//! `FailingInput` hold. Scripts are promised plain standard input and output under those names. So in the JSON the texts
//! change places with their twins here.

use std::collections::BTreeMap;
use std::mem::swap;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::FailingInput;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct WholeRun {
    /// Only where the assignment has arguments or files.
    #[serde(rename = "command", default, skip_serializing_if = "Option::is_none")]
    pub standard_input: Option<String>,
    #[serde(rename = "expected_shown")]
    pub expected_output: String,
    #[serde(rename = "actual_shown")]
    pub actual_output: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub arguments: Option<Vec<String>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub files: Option<BTreeMap<String, String>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub expected_status: Option<u8>,
    /// `None` also where the program did not get to its end.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub actual_status: Option<u8>,
}

impl FailingInput {
    fn swapped(mut self) -> Self {
        if let Some(run) = &mut self.whole_run {
            run.standard_input.iter_mut().for_each(|input| swap(input, &mut self.input));
            swap(&mut run.expected_output, &mut self.expected);
            swap(&mut run.actual_output, &mut self.actual);
        }
        self
    }
}

impl Serialize for FailingInput {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        FailingInput::serialize(&self.clone().swapped(), serializer)
    }
}

impl<'de> Deserialize<'de> for FailingInput {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        FailingInput::deserialize(deserializer).map(Self::swapped)
    }
}
