export function abs(n: bigint): bigint {
  return n < 0n ? -n : n;
}

export function bitLength(n: bigint): number {
  const hex = abs(n).toString(16);
  return 4 * (hex.length - 1) + 32 - Math.clz32(parseInt(hex[0], 16));
}

/** log₁₀|n|, also far beyond the range of a double. */
export function log10(n: bigint): number {
  const approximation = Math.abs(Number(n));
  if (approximation < Infinity) return Math.log10(approximation);
  const shift = bitLength(n) - 64;
  return Math.log10(Math.abs(Number(n >> BigInt(shift)))) + shift * Math.log10(2);
}

const LEHMER_THRESHOLD = 1n << 128n;

export function gcd(first: bigint, second: bigint): bigint {
  let a = abs(first);
  let b = abs(second);
  if (a < b) [a, b] = [b, a];
  let shift = b > LEHMER_THRESHOLD ? bitLength(a) - 50 : 0;
  // Lehmer's method: find a run of quotients from the leading bits, in doubles, and apply them all at once.
  while (b > LEHMER_THRESHOLD) {
    const leading = Number(a >> BigInt(shift));
    shift = leading === 0 ? bitLength(a) - 50 : shift + Math.floor(Math.log2(leading)) - 49;
    let x = Number(a >> BigInt(shift));
    let y = Number(b >> BigInt(shift));
    let [p, q, r, s] = [1, 0, 0, 1];
    while (y + r !== 0 && y + s !== 0) {
      const quotient = Math.floor((x + p) / (y + r));
      if (quotient !== Math.floor((x + q) / (y + s))) break;
      [p, q, r, s, x, y] = [r, s, p - quotient * r, q - quotient * s, y, x - quotient * y];
    }
    [a, b] = q === 0 ? [b, a % b] : [BigInt(p) * a + BigInt(q) * b, BigInt(r) * a + BigInt(s) * b];
  }
  while (b !== 0n) [a, b] = [b, a % b];
  return a;
}

export function lcm(a: bigint, b: bigint): bigint {
  return (a / gcd(a, b)) * b;
}

export function floorDivide(a: bigint, b: bigint): bigint {
  const quotient = a / b;
  return a < 0n !== b < 0n && quotient * b !== a ? quotient - 1n : quotient;
}

/** The largest integer whose `degree`-th power is at most `n`, for n ≥ 0. */
export function integerRoot(n: bigint, degree = 2): bigint {
  if (n < 2n) return n;
  const k = BigInt(degree);
  let root = 1n << BigInt(Math.ceil(bitLength(n) / degree));
  for (;;) {
    const next = ((k - 1n) * root + n / root ** (k - 1n)) / k;
    if (next >= root) return root;
    root = next;
  }
}

/** Writes n > 0 as outside²·inside. Only small primes are tried, so `inside` may keep a large square factor. */
export function extractSquare(n: bigint): { outside: bigint; inside: bigint } {
  let outside = 1n;
  let inside = n;
  for (let p = 2n; p < 1000n && p * p <= inside; p++) {
    while (inside % (p * p) === 0n) [outside, inside] = [outside * p, inside / (p * p)];
  }
  const root = integerRoot(inside);
  return root * root === inside ? { outside: outside * root, inside: 1n } : { outside, inside };
}

export function factorial(n: number): bigint {
  let product = 1n;
  for (let k = 2; k <= n; k++) product *= BigInt(k);
  return product;
}
