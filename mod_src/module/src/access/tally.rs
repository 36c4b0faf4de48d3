//! Counts, for the debug log, the entries that could share no subrequest.

use autoindex_decisions::reason::Reason;

const MAX_REASONS: usize = 8;

struct Row {
    reason: Reason,
    entries: usize,
    first_name: Vec<u8>,
}

#[derive(Default)]
pub struct Tally(Vec<Row>);

impl Tally {
    pub fn count(&mut self, reason: Reason, name: &[u8]) {
        if let Some(row) = self.0.iter_mut().find(|row| row.reason == reason) {
            row.entries += 1;
        } else if self.0.len() < MAX_REASONS {
            self.0.push(Row { reason, entries: 1, first_name: name.to_vec() });
        }
    }

    pub fn lines(&self) -> impl Iterator<Item = Vec<u8>> {
        self.0.iter().map(|Row { reason, entries, first_name }| {
            let others = if *entries > 1 { format!(" and {} more", entries - 1) } else { String::new() };
            [b"The shortcut is off for ", &first_name[..], format!("{others}: {reason}").as_bytes()].concat()
        })
    }
}
