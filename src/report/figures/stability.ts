// Figures in the plane of z = h·λ.
import { modulus } from "../../algebra/complex.js";
import { maximum, range } from "../../common/arrays.js";
import { longestStep } from "../../domains/matrix/analyze.js";
import { roleOf } from "../../families/index.js";
import type { Response } from "../../theory/stability/response.js";
import {
  beyond,
  brief,
  type Curve,
  evenly,
  type Figure,
  type Pair,
  planeAround,
  planeIn,
  REGION_SAMPLES,
  sampled,
  type Samples,
} from "../figure.js";
import { spectrumOf } from "../problem-spectrum.js";
import { attempted, isIntegrator, type Scene, type Subject } from "../subject.js";

const MOST_DOTS = 1500;
const FAR = 1e9;

/** Points on the region's boundary that a window should hold. If the boundary has no end, those near the origin. */
function outline({ analysis, response: respond }: Subject): Pair[] {
  const response = respond()!;
  const rays = evenly([0, Math.PI], 97).map((angle) => [Math.cos(angle), Math.sin(angle)]);
  const isStable = ([re, im]: readonly number[], radius: number) =>
    response.isStable({ re: re * radius, im: im * radius });
  const isBounded = new Set(rays.map((ray) => isStable(ray, FAR))).size === 1;
  const radii = evenly([-3, 6], 420).map((power) => 10 ** power);
  const points = rays.flatMap((ray): Pair[] => {
    const far = isStable(ray, FAR);
    const last = radii.findLast((radius) => isStable(ray, radius) !== far);
    return last && isBounded ? [-1, 1].map((sign) => [1.05 * last * ray[0], 1.05 * sign * last * ray[1]]) : [];
  });
  const reach = Math.max(3, 1.5 * analysis!.order);
  // The region of a Chebyshev method is too thin for the rays.
  const interval = response.realStabilityInterval < Infinity ? response.realStabilityInterval : 0;
  const height = interval > 20 ? Math.sqrt(interval) : 0;
  const isWithinReach = points.length > 0 && points.every(([re, im]) => Math.hypot(re, im) < 1e5);
  return [
    [0, 0],
    [-interval, height],
    [0, -height],
    ...(isWithinReach
      ? points
      : ([
          [-reach, -reach],
          [reach, reach],
        ] as const)),
  ];
}

/** Positive where it is stable. The growth can be dear, and is needed only beside the boundary. */
function stableSamples(response: Response, x: Pair, y: Pair): Samples {
  const [xs, ys] = [evenly(x, REGION_SAMPLES), evenly(y, REGION_SAMPLES)];
  const samples = sampled(x, y, REGION_SAMPLES, REGION_SAMPLES, (re, im) => (response.isStable({ re, im }) ? 1 : -1));
  const values = samples.values.map((sign, k, signs) => {
    if (![k - 1, k + 1, k - REGION_SAMPLES, k + REGION_SAMPLES].some((other) => signs[other] === -sign)) return sign;
    return (
      sign *
      Math.max(
        1e-12,
        Math.min(
          1,
          Math.abs(Math.log(response.growth({ re: xs[k % REGION_SAMPLES], im: ys[Math.floor(k / REGION_SAMPLES)] }))) ||
            0,
        ),
      )
    );
  });
  return { ...samples, values };
}

export function stabilityRegions(scene: Scene): Figure[] {
  const subjects = scene.subjects.filter(({ response }) => response());
  for (const subject of scene.subjects)
    if (!subjects.includes(subject) && (isIntegrator(subject) || subject.method.kind.endsWith("-family")))
      scene.omissions.push(
        `The stability region of ${subject.name}: ${subject.method.kind.endsWith("-family") ? "its parameters need values" : `a method of its type, ${subject.analysis!.type}, has none in one complex variable`}`,
      );
  if (subjects.length === 0) return [];
  const spectrum = scene.problem && attempted(scene, "The problem's spectrum", () => spectrumOf(scene.problem!));
  const values = spectrum?.values.filter((_, k, all) => k % Math.ceil(all.length / MOST_DOTS) === 0) ?? [];
  const outlines = subjects.flatMap(outline);
  // Modes that grow by themselves bound no step.
  const bounded = spectrum?.values.filter((value) => value.re <= 1e-9 * modulus(value));
  const steps = subjects.map(
    ({ analysis, response }) => scene.step ?? analysis!.maxStableStep ?? (bounded && longestStep(response()!, bounded)),
  );
  const isUsable = (step?: number): step is number => step !== undefined && step > 0 && step < Infinity;
  const scaled = (step: number) => values.map(({ re, im }): Pair => [step * re, step * im]);
  const own = subjects.flatMap(({ name, colour }, k): Curve[] => {
    const step = steps[k];
    return isUsable(step) && !scene.step
      ? [{ label: `hλ for ${name}, h = ${brief(step)}`, colour, style: "dots", points: scaled(step) }]
      : [];
  });
  const common =
    scene.step ?? maximum(outlines.map(([re, im]) => Math.hypot(re, im))) / 2 / maximum(values.map(modulus));
  const curves: Curve[] =
    own.length > 0 || !spectrum || !isUsable(common)
      ? own
      : [{ label: `hλ, h = ${brief(common)}`, style: "dots", points: scaled(common) }];
  const plane = scene.box
    ? planeIn(scene.box)
    : planeAround([
        ...outlines,
        ...curves.flatMap(({ points }) => (scene.step ? points : points.filter(([re]) => re <= 0))),
      ]);
  // A region with no inside, as that of the leapfrog rule, would not show.
  const segments = subjects.flatMap(({ colour, response }): Curve[] => {
    const { realStabilityInterval, imaginaryStabilityInterval: reach } = response()!;
    return realStabilityInterval === 0 && reach > 0 && reach < Infinity
      ? [
          {
            colour,
            points: [
              [0, -reach],
              [0, reach],
            ],
          },
        ]
      : [];
  });
  const dots =
    curves.length > 0
      ? ` The dots are ${spectrum!.what}, times ${own.length > 0 ? "the longest step for which each method damps those that decay" : "the step"}.`
      : "";
  return [
    {
      title: subjects.length > 1 ? "Stability regions" : "Stability region",
      caption: `Steps on y′ = λy stay bounded where z = hλ is shaded.${dots}`,
      ...plane,
      regions: subjects.map(({ name, colour, response }) => ({
        label: name,
        colour,
        samples: stableSamples(response()!, beyond(plane.x.domain), beyond(plane.y.domain)),
      })),
      curves: [...segments, ...curves],
    },
  ];
}

/** A locus with a pole is shown this far out. */
const LOCUS_REACH = 8;

export function boundaryLoci({ subjects, box }: Scene): Figure[] {
  const curves = subjects.flatMap(({ name, colour, method, analysis }): Curve[] => {
    const upper = analysis?.boundaryLocus ?? [];
    const whole = [...upper.toReversed().map(([re, im]): Pair => [re, -im]), ...upper];
    const isJump = (k: number) =>
      k > 0 &&
      Math.hypot(...range(0, 2).map((part) => whole[k][part] - whole[k - 1][part])) >
        Math.max(LOCUS_REACH, Math.hypot(...whole[k]));
    return upper.length > 0
      ? [
          {
            label: roleOf(method, "integrator")?.highestMember ? `${name} at order ${analysis!.order}` : name,
            colour,
            points: whole.flatMap((point, k): Pair[] => (isJump(k) ? [[NaN, NaN], point] : [point])),
          },
        ]
      : [];
  });
  const held = curves.flatMap(({ points }) => {
    const isClosed = Math.abs(points[0][1]) < 1e-9 && points.every(([re]) => !Number.isNaN(re));
    return points.filter((point) => isClosed || Math.hypot(...point) < LOCUS_REACH);
  });
  const caption =
    "The z at which a root lies on the unit circle: ρ(ζ)/σ(ζ) for |ζ| = 1. A region's boundary is a part of it.";
  return curves.length > 0
    ? [
        {
          title: curves.length > 1 ? "Boundary loci" : "Boundary locus",
          caption,
          ...(box ? planeIn(box) : planeAround(held)),
          curves,
        },
      ]
    : [];
}
