//! How much more memory the process may have before the system refuses it or kills it. Linux and Windows say.
#![allow(unsafe_code)]

use std::fs;
use std::path::Path;

/// The least of what `ulimit -v`, `ulimit -d`, the process's control groups and the machine leave.
#[cfg(not(windows))]
pub fn room() -> Option<usize> {
    room_under(Path::new("/"))
}

/// What the process may still commit, in memory and in the page file.
#[cfg(windows)]
pub fn room() -> Option<usize> {
    /// `MEMORYSTATUSEX`.
    #[derive(Default)]
    #[repr(C)]
    struct Status {
        length: u32,
        load: u32,
        physical: [u64; 2],
        commit_limit: u64,
        commit_left: u64,
        addresses: [u64; 3],
    }
    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn GlobalMemoryStatusEx(status: *mut Status) -> i32;
    }
    let mut status = Status { length: size_of::<Status>() as u32, ..Status::default() };
    // SAFETY: `status` has the layout that the function fills, and states its own length.
    let is_filled = unsafe { GlobalMemoryStatusEx(&mut status) } != 0;
    status.commit_left.try_into().ok().filter(|_| is_filled)
}

#[cfg_attr(windows, allow(dead_code))]
fn room_under(root: &Path) -> Option<usize> {
    let read = |name| fs::read_to_string(root.join(name)).unwrap_or_default();
    let [limits, status, machine, groups] =
        ["proc/self/limits", "proc/self/status", "proc/meminfo", "proc/self/cgroup"].map(read);
    let kilobytes = |text, name| number_after(text, name).map(|count| count.saturating_mul(1024));
    let left = |limit, used| Some(number_after(&limits, limit)?.saturating_sub(kilobytes(&status, used)?));
    let free = kilobytes(&machine, "MemAvailable:")
        .map(|free| free.saturating_add(kilobytes(&machine, "SwapFree:").unwrap_or(0)));
    let in_groups = groups.lines().filter_map(|line| room_in_group(&root.join("sys/fs/cgroup"), line));
    [left("Max address space", "VmSize:"), left("Max data size", "VmData:"), free]
        .into_iter()
        .flatten()
        .chain(in_groups)
        .min()
}

/// A group is bound by each group above it too. Its cached files do not count, since the system drops those first.
fn room_in_group(mount: &Path, membership: &str) -> Option<usize> {
    let (controllers, group) = membership.split_once(':')?.1.split_once(':')?;
    let (mount, limit, used) = match controllers {
        "" => (mount.to_owned(), "memory.max", "anon "),
        "memory" => (mount.join("memory"), "memory.limit_in_bytes", "total_rss "),
        _ => return None,
    };
    let left = |group: &Path| {
        let read = |name| fs::read_to_string(mount.join(group).join(name)).ok();
        Some(number_after(&read(limit)?, "")?.saturating_sub(number_after(&read("memory.stat")?, used)?))
    };
    Path::new(group.trim_start_matches('/')).ancestors().filter_map(left).min()
}

/// `None` also where the line says `unlimited` or `max`.
fn number_after(text: &str, name: &str) -> Option<usize> {
    text.lines().find_map(|line| line.strip_prefix(name))?.split_whitespace().next()?.parse().ok()
}

/// Gives the system what the allocator holds unused.
pub fn return_free_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: it may be called at any time, from any thread.
    unsafe {
        libc::malloc_trim(0);
    }
}

/// The GNU allocator reserves 64 MB of addresses for each thread, which would use up a low `ulimit -v`. Under such a
/// limit, this lets threads share.
pub fn fit_address_space() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: `limit` is a valid place to write to, and `mallopt` may be called at any time.
    unsafe {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        if libc::getrlimit(libc::RLIMIT_AS, &mut limit) == 0 && limit.rlim_cur != libc::RLIM_INFINITY {
            libc::mallopt(libc::M_ARENA_MAX, (limit.rlim_cur >> 29).clamp(1, 1024) as i32);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[cfg(any(target_os = "linux", windows))]
    #[test]
    fn the_system_says_how_much_is_left() {
        assert!(room().is_some_and(|bytes| (1 << 20..1 << 46).contains(&bytes)), "{:?}", room());
    }

    #[test]
    fn the_tightest_bound_counts() {
        let root = tempfile::tempdir().unwrap();
        let room_with = |files: &[(&str, &str)]| {
            for (name, text) in files {
                fs::create_dir_all(root.path().join(name).parent().unwrap()).unwrap();
                fs::write(root.path().join(name), text).unwrap();
            }
            room_under(root.path())
        };
        assert_eq!(room_with(&[("proc/self/status", "VmSize:\t 10 kB\nVmData:\t 5 kB\n")]), None);
        assert_eq!(room_with(&[("proc/meminfo", "MemAvailable: 900 kB\nSwapFree: 100 kB\n")]), Some(1_024_000));
        let limits = "Max data size  unlimited  unlimited  bytes\nMax address space  110240  unlimited  bytes\n";
        assert_eq!(room_with(&[("proc/self/limits", limits)]), Some(100_000));
        let unified = [
            ("proc/self/cgroup", "4:memory:/job\n0::/job/step\n"),
            ("sys/fs/cgroup/job/step/memory.max", "max\n"),
            ("sys/fs/cgroup/job/memory.max", "9000\n"),
            ("sys/fs/cgroup/job/memory.stat", "anon_thp 7\nanon 2000\nfile 6000\n"),
        ];
        assert_eq!(room_with(&unified), Some(7000));
        // A container sees its own group at the top, whatever that is called outside.
        let older = [
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", "5000"),
            ("sys/fs/cgroup/memory/memory.stat", "total_rss 1000"),
        ];
        assert_eq!(room_with(&older), Some(4000));
    }
}
