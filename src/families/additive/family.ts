import { schema } from "../../formats/schema.js";
import { SPLIT_PROBLEMS } from "../../problems/test-problems.js";
import type { Family } from "../family.js";
import { PARTS_SCHEMA, twoParts } from "../partitioned/family.js";
import type { Additive } from "../partitioned/method.js";
import { imexKernel } from "./kernel.js";

export const additive: Family<Additive> = {
  ...twoParts<Additive>(
    "additive",
    () => schema.method(["parts"], { parts: schema.described("For the non-stiff and the stiff terms", PARTS_SCHEMA) }),
    "parts",
  ),
  roles: {
    twoParts: (method) => method,
    integrator: (method) => ({ kernel: (request) => imexKernel(method, request), testProblems: SPLIT_PROBLEMS }),
  },
};
