//! The emulators that run the firmware, and what a built program holds.

use std::path::Path;
use std::process::Command;

use anyhow::Context;
use elf::ElfBytes;
use elf::endian::AnyEndian;

use crate::in_repository;

#[derive(Clone, Copy)]
pub enum Machine {
    CortexM4,
    CortexM0,
    RiscV,
    Aarch64,
    Node,
}

impl Machine {
    pub const ALL: [Self; 5] =
        [Self::CortexM4, Self::CortexM0, Self::RiscV, Self::Aarch64, Self::Node];

    pub fn target(self) -> &'static str {
        self.facts()[0]
    }

    /// Its target, its emulator, and Debian's package of that.
    fn facts(self) -> [&'static str; 3] {
        match self {
            Self::CortexM4 => ["thumbv7em-none-eabihf", "qemu-system-arm", "qemu-system-arm"],
            Self::CortexM0 => ["thumbv6m-none-eabi", "qemu-system-arm", "qemu-system-arm"],
            Self::RiscV => ["riscv32imac-unknown-none-elf", "qemu-riscv32", "qemu-user"],
            Self::Aarch64 => ["aarch64-unknown-none", "qemu-aarch64", "qemu-user"],
            Self::Node => ["wasm32-unknown-unknown", "node", "nodejs"],
        }
    }

    pub fn require_emulator(self) -> anyhow::Result<()> {
        let [_, emulator, package] = self.facts();
        let found = Command::new(emulator).arg("--version").output();
        found
            .map(drop)
            .with_context(|| format!("{emulator} is missing; on Debian, apt-get install {package}"))
    }

    pub fn running(self, program: &Path) -> Command {
        const BOARD: &str = "-nographic -nic none -monitor none -serial none \
            -semihosting-config enable=on,target=native -kernel";
        const MICROBIT: &str = "-machine microbit \
            -global nrf51-soc.flash-size=4194304 -global nrf51-soc.sram-size=4194304";
        let mut command = Command::new(self.facts()[1]);
        match self {
            Self::CortexM4 => command.args(["-machine", "mps2-an386"]).args(BOARD.split(' ')),
            Self::CortexM0 => command.args(MICROBIT.split(' ')).args(BOARD.split(' ')),
            Self::Node => command.arg(in_repository("tests/firmware/browser.mjs")),
            Self::RiscV | Self::Aarch64 => &mut command,
        }
        .arg(program);
        command
    }
}

/// Code, constants, and the first values of statics.
pub fn flash_bytes(program: &Path) -> anyhow::Result<u64> {
    let bytes = std::fs::read(program)?;
    let file = ElfBytes::<AnyEndian>::minimal_parse(&bytes)?;
    let segments = file.segments().context("the firmware has no segments")?;
    let loaded = segments.iter().filter(|segment| segment.p_type == elf::abi::PT_LOAD);
    Ok(loaded.map(|segment| segment.p_filesz).sum())
}

/// The routines with which an Arm program computes in `f64`. Widening an `f32` is not among them,
/// since an error holds its value so.
pub fn double_precision_routines(program: &Path) -> anyhow::Result<Vec<String>> {
    let bytes = std::fs::read(program)?;
    let file = ElfBytes::<AnyEndian>::minimal_parse(&bytes)?;
    let (symbols, names) = file.symbol_table()?.context("the firmware has no symbols")?;
    let names = symbols.iter().filter_map(|symbol| names.get(symbol.st_name as usize).ok());
    let is_double = |name: &&str| {
        let is_routine =
            name.starts_with("__aeabi_d") || name.starts_with("__") && name.contains("df");
        is_routine && !name.ends_with("extendsfdf2")
    };
    Ok(names.filter(is_double).map(String::from).collect())
}
