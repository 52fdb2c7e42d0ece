//! One machine's part of a class.

use std::str::FromStr;

use sha2::{Digest, Sha256};

/// Part `index` of `count`, counting from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    pub index: u32,
    pub count: u32,
}

impl Shard {
    /// Goes by content, so identical files fall in one shard, and a late submission moves no other.
    pub fn holds(self, content: &[u8]) -> bool {
        let digest = Sha256::digest(content);
        u32::from_le_bytes([digest[0], digest[1], digest[2], digest[3]]) % self.count == self.index - 1
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        text.split_once('/')
            .and_then(|(index, count)| Some(Self { index: index.parse().ok()?, count: count.parse().ok()? }))
            .filter(|shard| (1..=shard.count).contains(&shard.index))
            .ok_or("write it as I/N, with I from 1 to N, such as 2/8")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_file_is_in_exactly_one_shard() {
        for byte in 0..=255 {
            assert_eq!((1..=7).filter(|&index| Shard { index, count: 7 }.holds(&[byte])).count(), 1);
        }
    }

    #[test]
    fn shards_count_from_one() {
        assert_eq!("2/8".parse(), Ok(Shard { index: 2, count: 8 }));
        for bad in ["0/8", "9/8", "1/0", "3", "a/b", "-1/2"] {
            assert!(bad.parse::<Shard>().is_err(), "{bad}");
        }
    }
}
