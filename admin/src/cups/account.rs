//! The user and group as which cupsd runs filters and backends.

use std::fs;
use std::os::unix::fs::MetadataExt;

use nix::unistd::{Group, User};

const CUPS_FILES_CONF: &str = "/etc/cups/cups-files.conf";
/// The user and the group on most systems.
const USUAL: &str = "lp";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Account {
    pub user: String,
    pub group: String,
}

impl Account {
    pub fn of_cupsd() -> Self {
        if let Ok(text) = fs::read(CUPS_FILES_CONF) {
            return Self::from_configuration(&String::from_utf8_lossy(&text));
        }
        // Some systems let only root and cupsd's group read the file, which gives the group away.
        let id = fs::metadata(CUPS_FILES_CONF).ok().map(|file| file.gid()).filter(|&id| id != 0);
        let group = id.and_then(|id| group_name(&id.to_string()));
        Self::or_usual(group.as_deref().and_then(user_name), group)
    }

    fn from_configuration(text: &str) -> Self {
        // CUPS installs the file with its compiled-in defaults as comments, such as "#User lp".
        let setting = |directive: &str, resolve: fn(&str) -> Option<String>| {
            let named = |directive: &str| resolve(last_value(text, directive)?);
            named(directive).or_else(|| named(&format!("#{directive}")))
        };
        Self::or_usual(setting("User", user_name), setting("Group", group_name))
    }

    fn or_usual(user: Option<String>, group: Option<String>) -> Self {
        let usual = || USUAL.to_owned();
        Self { user: user.unwrap_or_else(usual), group: group.unwrap_or_else(usual) }
    }
}

fn last_value<'a>(text: &'a str, directive: &str) -> Option<&'a str> {
    text.lines().rev().find_map(|line| {
        let mut words = line.split_whitespace();
        words.next().filter(|word| word.eq_ignore_ascii_case(directive)).and(words.next())
    })
}

/// The name of a user who exists, from a name or a number.
fn user_name(text: &str) -> Option<String> {
    let user =
        text.parse().map_or_else(|_| User::from_name(text), |id: u32| User::from_uid(id.into()));
    Some(user.ok()??.name)
}

fn group_name(text: &str) -> Option<String> {
    let group =
        text.parse().map_or_else(|_| Group::from_name(text), |id: u32| Group::from_gid(id.into()));
    Some(group.ok()??.name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_directive_wins_over_the_commented_default_which_wins_over_lp() {
        let daemon = User::from_name("daemon").unwrap().unwrap();
        let by_number = format!("User {}\nGroup {}\n", daemon.uid, daemon.gid);
        for (text, user, group) in [
            ("", "lp", "lp"),
            ("# User that is substituted\nSystemGroup root\nLogFileGroup adm\n", "lp", "lp"),
            ("#User daemon\n#Group daemon\n", "daemon", "daemon"),
            ("User bin\n  user\tnobody # ours\r\n#User daemon\n#Group daemon", "nobody", "daemon"),
            (&by_number, "daemon", "daemon"),
            ("Group no\"such\n", "lp", "lp"),
        ] {
            let expected = Account { user: user.into(), group: group.into() };
            assert_eq!(Account::from_configuration(text), expected, "{text}");
        }
    }
}
