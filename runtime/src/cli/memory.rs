//! How much memory there is, how much the process holds, and how sizes are spelled.

use std::path::Path;
use std::str::FromStr;
use std::{fmt, fs};

use sysinfo::{MemoryRefreshKind, ProcessRefreshKind, ProcessesToUpdate, System};

/// Each is 1024 of the one before.
const UNITS: [&str; 5] = ["", "K", "M", "G", "T"];

/// A number of bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Size(pub usize);

impl FromStr for Size {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = text.trim().to_ascii_uppercase();
        let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
        let spells = |known| matches!(unit.strip_prefix(known), Some("" | "B" | "IB"));
        match (number.trim_end().parse::<f64>(), UNITS.into_iter().position(spells)) {
            (Ok(number), Some(power)) if number > 0.0 => {
                Ok(Self((number * 1024_f64.powi(power as i32)).ceil() as usize))
            }
            _ => Err("expected a size above zero, such as `200M` or `1.5G`"),
        }
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let power = (self.0.max(1).ilog(1024) as usize).min(UNITS.len() - 1);
        let number = (self.0 as f64 / 1024_f64.powi(power as i32) * 10.0).round() / 10.0;
        write!(f, "{number}{}", if power == 0 { " bytes" } else { UNITS[power] })
    }
}

/// Three quarters of what the machine has free, or of what the process's control groups allow.
pub(super) fn default_budget() -> Option<usize> {
    let mut system = System::new();
    system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
    let machine = [system.available_memory(), system.total_memory()].into_iter().find(|&n| n > 0);
    let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let least = machine.into_iter().chain(group_limit(&groups, Path::new("/sys/fs/cgroup"))).min();
    usize::try_from(least? / 4 * 3).ok()
}

/// The tightest limit on the listed groups and their ancestors, in either version of the hierarchy.
fn group_limit(groups: &str, root: &Path) -> Option<u64> {
    let limit = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
        let (mount, file) = match controllers {
            "" => ("", "memory.max"),
            _ if controllers.split(',').any(|name| name == "memory") => {
                (controllers, "memory.limit_in_bytes")
            }
            _ => return None,
        };
        let read = |group| fs::read_to_string(root.join(mount).join(group).join(file)).ok();
        Path::new(group).ancestors().filter_map(|group| read(group)?.trim().parse().ok()).min()
    };
    groups.lines().filter_map(limit).min()
}

/// Reads the resident size of this process.
#[derive(Debug, Default)]
pub(super) struct Gauge(System);

impl Gauge {
    pub fn resident(&mut self) -> Option<usize> {
        let process = sysinfo::get_current_pid().ok()?;
        let wanted = ProcessRefreshKind::nothing().without_tasks().with_memory();
        self.0.refresh_processes_specifics(ProcessesToUpdate::Some(&[process]), false, wanted);
        self.0.process(process)?.memory().try_into().ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_read_and_print() {
        for (text, bytes, printed) in [
            ("200M", 200 << 20, "200M"),
            ("1.5 GiB", 3 << 29, "1.5G"),
            ("64kb", 64 << 10, "64K"),
            ("1000", 1000, "1000 bytes"),
        ] {
            assert_eq!(text.parse(), Ok(Size(bytes)));
            assert_eq!(Size(bytes).to_string(), printed);
        }
        for text in ["", "M", "0", "-1G", "12 parsecs", "inf", "1,5G"] {
            assert!(text.parse::<Size>().is_err(), "{text}");
        }
    }

    #[test]
    fn the_tightest_control_group_counts() {
        let root = tempfile::tempdir().unwrap();
        for (file, limit) in [
            ("jobs/memory.max", "5000\n"),
            ("jobs/one/memory.max", "max\n"),
            ("memory/memory.limit_in_bytes", "7000\n"),
        ] {
            let path = root.path().join(file);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, limit).unwrap();
        }
        assert_eq!(group_limit("0::/jobs/one\n", root.path()), Some(5000));
        assert_eq!(group_limit("3:cpu:/jobs\n2:memory:/not/mounted\n", root.path()), Some(7000));
        assert_eq!(group_limit("0::/\n", root.path()), None);
    }
}
