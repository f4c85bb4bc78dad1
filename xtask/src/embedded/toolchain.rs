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

#[derive(Clone, Copy, PartialEq)]
pub enum Toolchain {
    Default,
    Debian,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Profile {
    Debug,
    Release,
}

pub struct Build {
    /// `None` for the host.
    pub target: Option<&'static str>,
    pub profile: Profile,
    pub binary: &'static str,
    pub features: &'static str,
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

    fn build(self, manifest: &str, target: Option<&str>) -> Command {
        let mut cargo =
            Command::new(if self == Self::Debian { DEBIAN_CARGO } else { env!("CARGO") });
        cargo
            .args(["build", "--quiet", "--manifest-path"])
            .arg(in_repository(manifest))
            .arg("--target-dir")
            .arg(self.folder());
        cargo.args(target.iter().flat_map(|target| ["--target", target]));
        // The user's flags for the host, such as target-cpu, would not suit the others.
        cargo
            .env_remove("RUSTFLAGS")
            .env_remove("CARGO_ENCODED_RUSTFLAGS")
            .env("CARGO_INCREMENTAL", "0");
        if self == Self::Debian {
            cargo
                .arg("-Zbuild-std=core,alloc")
                .env("RUSTC", DEBIAN_RUSTC)
                .env("RUSTC_BOOTSTRAP", "1");
            // The toolchain that runs this program has put its own libraries on the path.
            cargo
                .env("RUSTFLAGS", format!("-Clinker={DEBIAN_LINKER}"))
                .env_remove("LD_LIBRARY_PATH");
        }
        cargo
    }

    fn folder(self) -> PathBuf {
        in_repository(if self == Self::Debian {
            "target/embedded/debian"
        } else {
            "target/embedded/default"
        })
    }

    /// Returns the program's path, which the next build of that binary overwrites.
    pub fn firmware(
        self,
        Build { target, profile, binary, features }: Build,
    ) -> anyhow::Result<PathBuf> {
        let mut cargo = self.build("tests/firmware/Cargo.toml", target);
        cargo
            .args(["--bin", binary, "--features", features])
            .args((profile == Profile::Release).then_some("--release"));
        ensure!(cargo.status()?.success(), "the {profile} build of {binary} failed");
        let folder = target.iter().fold(self.folder(), |folder, target| folder.join(target));
        Ok(folder.join(profile.to_string()).join(binary))
    }

    /// The firmware's library depends on every library crate.
    pub fn libraries(self, target: &str) -> anyhow::Result<()> {
        let mut cargo = self.build("tests/firmware/Cargo.toml", Some(target));
        ensure!(
            cargo.args(["--lib", "--features", "alloc"]).status()?.success(),
            "the libraries do not build for {target}"
        );
        Ok(())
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
        f.write_str(if *self == Self::Debug { "debug" } else { "release" })
    }
}
