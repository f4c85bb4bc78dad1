//! Arithmetic modulo a 64-bit number: powers, primality, factors and multiplicative order.

#[inline]
pub(super) fn multiply(a: u64, b: u64, modulus: u64) -> u64 {
    match a.checked_mul(b) {
        Some(product) => product % modulus,
        None => (u128::from(a) * u128::from(b) % u128::from(modulus)) as u64,
    }
}

pub(super) fn power(mut base: u64, mut exponent: u64, modulus: u64) -> u64 {
    let mut result = 1 % modulus;
    while exponent > 0 {
        if exponent & 1 == 1 {
            result = multiply(result, base, modulus);
        }
        base = multiply(base, base, modulus);
        exponent >>= 1;
    }
    result
}

pub(super) fn gcd(mut a: u64, mut b: u64) -> u64 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}

/// As Miller-Rabin witnesses, these decide every number below 2⁶⁴ (Sorenson and Webster 2017).
const SMALL_PRIMES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];

pub(super) fn is_prime(n: u64) -> bool {
    if n < 2 || SMALL_PRIMES.iter().any(|&prime| n.is_multiple_of(prime)) {
        return SMALL_PRIMES.contains(&n);
    }
    let twos = (n - 1).trailing_zeros();
    SMALL_PRIMES.iter().all(|&witness| {
        let first = power(witness, (n - 1) >> twos, n);
        let mut squares = core::iter::successors(Some(first), |&x| Some(multiply(x, x, n)));
        first == 1 || squares.by_ref().take(twos as usize).any(|x| x == n - 1)
    })
}

/// Some prime that divides `n`, which must be at least 2.
fn prime_factor(mut n: u64) -> u64 {
    if let Some(&prime) = SMALL_PRIMES.iter().find(|&&prime| n.is_multiple_of(prime)) {
        return prime;
    }
    let mut offset = 1;
    while !is_prime(n) {
        n = pollard_rho(n, offset);
        offset += 1;
    }
    n
}

/// A divisor of the composite `n` other than 1; `n` itself where this `offset` fails
/// (Pollard 1975). It takes about n^¼ steps.
fn pollard_rho(n: u64, offset: u64) -> u64 {
    let step =
        |x: u64| ((u128::from(x) * u128::from(x) + u128::from(offset)) % u128::from(n)) as u64;
    let (mut slow, mut fast) = (2, 2);
    loop {
        (slow, fast) = (step(slow), step(step(fast)));
        let divisor = gcd(slow.abs_diff(fast), n);
        if divisor != 1 {
            return divisor;
        }
    }
}

fn distinct_primes(mut n: u64) -> impl Iterator<Item = u64> {
    core::iter::from_fn(move || {
        let prime = (n > 1).then(|| prime_factor(n))?;
        while n.is_multiple_of(prime) {
            n /= prime;
        }
        Some(prime)
    })
}

/// The least k > 0 with `base`ᵏ = 1, for a base that shares no factor with the modulus.
pub(super) fn order(base: u64, modulus: u64) -> u64 {
    let totient = distinct_primes(modulus).fold(modulus, |n, prime| n / prime * (prime - 1));
    distinct_primes(totient).fold(totient, |mut order, prime| {
        while order.is_multiple_of(prime) && power(base, order / prime, modulus) == 1 {
            order /= prime;
        }
        order
    })
}
