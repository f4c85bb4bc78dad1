//! Counts the instructions of a draw in `f32`, under QEMU with `-icount shift=0`.
//!
//! `SAMPLER`, set when it is built, picks the one that it holds, so that its size tells that one's
//! flash. With `SAMPLER=list` it holds everything in `f32`, and prints the samplers' names.

#![no_std]
#![no_main]

use core::hint::black_box;

use buffon::dist::*;
use buffon::{SeedableRng, Xoshiro128PlusPlus};
use cortex_m::peripheral::{SYST, syst::SystClkSource};
use cortex_m_semihosting::debug::{self, EXIT_FAILURE, EXIT_SUCCESS};
use cortex_m_semihosting::hprintln;

const DRAWS: u32 = 20_000;
const INSTRUCTIONS_IN_TICK: u32 = 40;

const fn is_wanted(name: &str) -> bool {
    name.eq_ignore_ascii_case(env!("SAMPLER"))
}

/// The arguments are hidden from the optimiser, so that every path stays in the program.
macro_rules! samplers {
    ($($name:literal: $ours:ident::$new:ident($($a:expr),+).$ln:ident,
        $peer:ident($($b:expr),+) $(.$then:ident($c:expr))?;)+) => {$(
        if const { is_wanted(concat!("buffon ", $name)) } {
            count($ours::$new($(black_box($a)),+).ok());
        } else if const { is_wanted(concat!("rand_distr ", $name)) } {
            count(rand_distr::$peer::new($(black_box($b)),+)$(.$then(black_box($c)))?.ok());
        } else if const { is_wanted("list") } {
            let Ok(family) = $ours::$new($(black_box($a)),+) else { stop(false) };
            let mut draws = [family.sample(&mut rng()); 2];
            family.fill(&mut rng(), &mut draws);
            black_box(family.$ln(draws[0]));
            hprintln!($name);
        }
    )+};
}

#[cortex_m_rt::entry]
fn main() -> ! {
    samplers! {
        "normal": NormalF32::new(1.0, 2.0).ln_pdf, Normal(1.0_f32, 2.0);
        "lognormal": LogNormalF32::new(1.0, 0.5).ln_pdf, LogNormal(1.0_f32, 0.5);
        "gamma 3.3": GammaF32::with_scale(3.3, 2.0).ln_pdf, Gamma(3.3_f32, 2.0);
        "beta 2 4": BetaF32::new(2.0, 4.0).ln_pdf, Beta(2.0_f32, 4.0);
        "Weibull 1.5": WeibullF32::new(1.5, 2.0).ln_pdf, Weibull(2.0_f32, 1.5);
        "Poisson 4.5": PoissonF32::new(4.5).ln_pmf, Poisson(4.5_f32);
        "uniform": UniformF32::new(-1.0, 3.0).ln_pdf, Uniform(-1.0_f32, 3.0);
        "exponential": ExponentialF32::new(3.0).ln_pdf, Exp(3.0_f32);
        "Cauchy": CauchyF32::new(1.0, 2.0).ln_pdf, Cauchy(1.0_f32, 2.0);
        "Gumbel": GumbelF32::new(1.0, 2.0).ln_pdf, Gumbel(1.0_f32, 2.0);
        "Pareto 2.5": ParetoF32::new(2.0, 2.5).ln_pdf, Pareto(2.0_f32, 2.5);
        "triangular": TriangularF32::new(-2.0, 1.0, 7.0).ln_pdf, Triangular(-2.0_f32, 7.0, 1.0);
        "chi-squared 5": ChiSquaredF32::new(5.0).ln_pdf, ChiSquared(5.0_f32);
        "t 5": StudentTF32::new(5.0).ln_pdf, StudentT(5.0_f32);
        "F 5 12": FisherFF32::new(5.0, 12.0).ln_pdf, FisherF(5.0_f32, 12.0);
        "inverse Gaussian": InverseGaussianF32::new(2.0, 7.0).ln_pdf, InverseGaussian(2.0_f32, 7.0);
        "Frechet 3": FrechetF32::new(3.0, 2.0).ln_pdf, Frechet(0.0_f32, 2.0, 3.0);
        "PERT": PertF32::new(-2.0, 1.0, 7.0).ln_pdf, Pert(-2.0_f32, 7.0).with_mode(1.0);
        "skew normal 4": SkewNormalF32::new(1.0, 2.0, 4.0).ln_pdf, SkewNormal(1.0_f32, 2.0, 4.0);
        "NIG 2 1": NormalInverseGaussianF32::new(2.0, 1.0).ln_pdf, NormalInverseGaussian(2.0_f32, 1.0);
        "binomial 1000 0.3": BinomialF32::new(1000, 0.3).ln_pmf, Binomial(1000, 0.3);
        "Zipf 1000 1.07": ZipfF32::new(1000, 1.07).ln_pmf, Zipf(1000.0_f32, 1.07);
        "zeta 2.5": ZetaF32::new(2.5).ln_pmf, Zeta(2.5_f32);
    }
    if const { is_wanted("words") } {
        count::<u32>(Some(rand_distr::StandardUniform));
    } else if const { is_wanted("list") } {
        firmware::in_single_precision(&mut rng(), &mut |value| _ = black_box(value));
    }
    stop(true)
}

fn rng() -> Xoshiro128PlusPlus {
    Xoshiro128PlusPlus::seed_from_u64(black_box(7))
}

/// The generator and the loop are counted too.
fn count<T>(distribution: Option<impl Distribution<T>>) {
    let (Some(distribution), Some(chip)) = (distribution, cortex_m::Peripherals::take()) else {
        stop(false)
    };
    let (mut timer, mut rng) = (chip.SYST, rng());
    timer.set_clock_source(SystClkSource::Core);
    timer.set_reload(0xff_ffff);
    timer.clear_current();
    timer.enable_counter();
    let start = SYST::get_current();
    for _ in 0..DRAWS {
        black_box(distribution.sample(&mut rng));
    }
    let ticks = start.wrapping_sub(SYST::get_current()) & 0xff_ffff;
    hprintln!("{}", (ticks * INSTRUCTIONS_IN_TICK + DRAWS / 2) / DRAWS);
}

fn stop(success: bool) -> ! {
    loop {
        debug::exit(if success { EXIT_SUCCESS } else { EXIT_FAILURE });
    }
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    stop(false)
}
