//! Instructions a draw and flash for the families in `f32`, beside rand_distr's.

use anyhow::ensure;

use super::machines::{Machine, double_precision_routines, flash_bytes};
use super::results::output_of;
use super::toolchain::{Build, Profile, Toolchain};

/// So many of the first families make the geometric mean.
const HEADLINE: usize = 6;
const MOST_MEAN_SHARE: f64 = 0.5;
const MOST_SHARE: f64 = 1.1;
const MOST_FLASH: u64 = 8 << 10;

/// What one sampler takes: instructions a draw, bytes of flash, and whether it computes in `f64`.
pub struct Cost(f64, u64, bool);

/// For each family, its name, our cost and the peer's.
pub fn measure(cross: Toolchain) -> anyhow::Result<Vec<(String, [Cost; 2])>> {
    let target = Some(Machine::CortexM4.target());
    let build =
        Build { target, profile: Profile::Small, binary: "cost", features: "peer", rustflags: "" };
    let run = |sampler: &str| {
        let program = cross.firmware(build, &[("SAMPLER", sampler)])?;
        let printed = output_of(Machine::CortexM4.running(&program).args(["-icount", "shift=0"]))?;
        anyhow::Ok((printed, flash_bytes(&program)?, double_precision_routines(&program)?))
    };
    let (names, _, routines) = run("list")?;
    ensure!(routines.is_empty(), "the types in f32 compute in f64: {}", routines.join(", "));
    let (_, bare, _) = run("words")?;
    let cost = |library: &str, name: &str| {
        let (printed, flash, routines) = run(&format!("{library} {name}"))?;
        anyhow::Ok(Cost(printed.trim().parse()?, flash - bare, !routines.is_empty()))
    };
    let both = |name: &str| Ok((name.into(), [cost("buffon", name)?, cost("rand_distr", name)?]));
    names.lines().map(both).collect()
}

/// Prints the table, and returns the limits that are passed.
pub fn compare(costs: &[(String, [Cost; 2])]) -> anyhow::Result<Vec<String>> {
    println!(
        "\n{:<20} {:>12} {:>10} {:>6} {:>9} {:>10}",
        "a draw in f32", "instructions", "rand_distr", "share", "flash, B", "rand_distr"
    );
    let (mut broken, mut ln_shares) = (Vec::new(), Vec::new());
    for &(ref name, [Cost(count, flash, _), Cost(peer_count, peer_flash, _)]) in costs {
        let share = count / peer_count;
        println!(
            "{name:<20} {count:>12} {peer_count:>10} {share:>6.2} {flash:>9} {peer_flash:>10}"
        );
        if ln_shares.len() < HEADLINE {
            ln_shares.push(libm::log(share));
            broken.extend(
                (share > MOST_SHARE)
                    .then(|| format!("{name} takes over {MOST_SHARE} of the peer's instructions")),
            );
        }
        broken.extend(
            (flash > MOST_FLASH).then(|| format!("{name} adds over {MOST_FLASH} bytes of flash")),
        );
    }
    let peer_has_doubles = costs.iter().any(|(_, [_, peer])| peer.2);
    ensure!(peer_has_doubles, "the search for f64 routines does not even find rand_distr's");
    let mean = libm::exp(ln_shares.iter().sum::<f64>() / HEADLINE as f64);
    println!("The geometric mean of the first {HEADLINE} shares is {mean:.2}.");
    broken.extend(
        (mean > MOST_MEAN_SHARE).then(|| format!("the mean share is over {MOST_MEAN_SHARE}")),
    );
    Ok(broken)
}
