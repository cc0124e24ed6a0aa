import { Refusal, unlessRefused } from "../common/errors.js";
import type { Progress } from "../common/progress.js";
import { type CheckOptions, type CheckResult, type MethodHeader, note } from "../theory/method.js";
import { cannotBe } from "./family.js";
import { familyOf, type Method, type Properties } from "./index.js";

// Checks, analyses and improves a method of any family.
const ANALYSED_DIGITS = 30;

export type Analysis = CheckResult & Properties;

export function checkMethod(method: MethodHeader, options: CheckOptions = {}): CheckResult {
  return familyOf(method).check(method, options).result;
}

export function analyzeMethod(method: MethodHeader, onProgress?: Progress): Analysis {
  const verdict = checkMethod(method, { onProgress });
  const family = familyOf(method);
  const isCoarse = verdict.holds && family.refine && verdict.findings.some(({ code }) => code === "few-digits");
  if (!isCoarse) return { ...verdict, ...family.analyze(method, verdict, onProgress) };
  // So few digits would let any property seem to hold.
  const nearest = unlessRefused(() => refinedMethod(method, ANALYSED_DIGITS, onProgress));
  if (!nearest) throw new Refusal("the coefficients have too few digits to decide the method's properties: give more");
  const remark = note("refined", "the properties are those of the nearest method of this order");
  const properties = family.analyze(nearest, checkMethod(nearest, { onProgress }), onProgress);
  return { ...verdict, ...properties, findings: [...verdict.findings, remark] };
}

export function refinedMethod(method: MethodHeader, digits: number, onProgress?: Progress): Method {
  const family = familyOf(method);
  if (!family.refine) throw cannotBe("refined", method, family.summarize(method));
  return family.refine(method, digits, onProgress) as Method;
}

export function exactMethod(method: MethodHeader, onProgress?: Progress): Method {
  const family = familyOf(method);
  if (!family.recoverExact) throw cannotBe("made exact", method, family.summarize(method));
  return family.recoverExact(method, onProgress) as Method;
}
