//! Building for a target, with rustup's libraries for it or else from Debian's Rust sources.

use std::fmt;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::ensure;

use super::results::output_of;
use crate::in_repository;

const DEBIAN_PACKAGES: &str = "rustc-web cargo-web rust-web-src lld-22";
const DEBIAN_RUSTC: &str = "/usr/bin/rustc";
const DEBIAN_CARGO: &str = "/usr/bin/cargo";
const DEBIAN_LINKER: &str = "ld.lld-22";
const DEBIAN_WASM_LINKER: &str = "wasm-ld-22";

#[derive(Clone, Copy, PartialEq)]
pub enum Toolchain {
    Default,
    Debian,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Profile {
    Debug,
    /// With the checks of `Debug`, but optimised a little.
    Checked,
    Release,
    /// `opt-level = "s"`, with LTO.
    Small,
}

#[derive(Clone, Copy)]
pub struct Build {
    /// `None` for the host.
    pub target: Option<&'static str>,
    pub profile: Profile,
    pub binary: &'static str,
    pub features: &'static str,
    pub rustflags: &'static str,
}

impl Toolchain {
    pub fn for_targets(targets: &[&str]) -> anyhow::Result<Self> {
        let ask = |rustc: &str, arguments: &[&str]| {
            output_of(Command::new(rustc).args(arguments)).map(|path| PathBuf::from(path.trim()))
        };
        let is_installed = |target: &&str| {
            ask("rustc", &["--print", "target-libdir", "--target", target])
                .is_ok_and(|folder| folder.is_dir())
        };
        if targets.iter().all(is_installed) {
            return Ok(Self::Default);
        }
        let has_sources = ask(DEBIAN_RUSTC, &["--print", "sysroot"])
            .is_ok_and(|root| root.join("lib/rustlib/src/rust/library/core").is_dir());
        ensure!(
            has_sources
                && Path::new(DEBIAN_CARGO).exists()
                && Command::new(DEBIAN_LINKER).arg("--version").output().is_ok(),
            "no cross toolchain: run `rustup target add {}`, or on Debian `apt-get install {DEBIAN_PACKAGES}`",
            targets.join(" ")
        );
        Ok(Self::Debian)
    }

    /// Builds that share no artefact get folders apart, so that they can run side by side.
    fn folder(self, Build { target, profile, .. }: Build) -> PathBuf {
        let toolchain = if self == Self::Debian { "debian" } else { "default" };
        let target = target.unwrap_or("host");
        in_repository(&format!("target/embedded/{toolchain}/{target}-{profile}"))
    }

    /// Returns the program's path, which the next build of that binary overwrites.
    pub fn firmware(self, build: Build, environment: &[(&str, &str)]) -> anyhow::Result<PathBuf> {
        let Build { target, profile, binary, features, rustflags } = build;
        let is_wasm = target.is_some_and(|target| target.starts_with("wasm"));
        let mut cargo =
            Command::new(if self == Self::Debian { DEBIAN_CARGO } else { env!("CARGO") });
        cargo.args(["build", "--quiet", "--bin", binary, "--features", features]);
        cargo.arg("--manifest-path").arg(in_repository("tests/firmware/Cargo.toml"));
        cargo.arg("--target-dir").arg(self.folder(build));
        cargo.args(target.iter().flat_map(|target| ["--target", target]));
        cargo.args((profile != Profile::Debug).then(|| format!("--profile={profile}")));
        // The user's flags for the host, such as target-cpu, would not suit the others.
        cargo.env("RUSTFLAGS", rustflags).env_remove("CARGO_ENCODED_RUSTFLAGS");
        cargo.env("CARGO_INCREMENTAL", "0").envs(environment.iter().copied());
        if self == Self::Debian {
            let (libraries, linker) = match is_wasm {
                true => ("-Zbuild-std=std,panic_abort", DEBIAN_WASM_LINKER),
                false => ("-Zbuild-std=core,alloc", DEBIAN_LINKER),
            };
            cargo.arg(libraries).env("RUSTC", DEBIAN_RUSTC).env("RUSTC_BOOTSTRAP", "1");
            cargo.env("RUSTFLAGS", format!("-Clinker={linker} {rustflags}"));
            // The toolchain that runs this program has put its own libraries on the path.
            cargo.env_remove("LD_LIBRARY_PATH");
        }
        ensure!(cargo.status()?.success(), "the {profile} build of {binary} failed");
        let folder = target.iter().fold(self.folder(build), |folder, target| folder.join(target));
        Ok(folder.join(profile.to_string()).join(binary).with_extension(if is_wasm {
            "wasm"
        } else {
            ""
        }))
    }
}

impl fmt::Display for Toolchain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::Debian {
            "Debian's Rust, from its sources"
        } else {
            "the installed targets"
        })
    }
}

impl fmt::Display for Profile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Debug => "debug",
            Self::Checked => "checked",
            Self::Release => "release",
            Self::Small => "small",
        })
    }
}
