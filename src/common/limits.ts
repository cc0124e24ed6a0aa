/** Sizes past which input is refused at once. docs/limits.md lists them, and a test keeps it true. */
export const limits = {
  fileBytes: 32 * 1024 * 1024,
  listingCharacters: 4_000_000,
  nesting: 200,
  stages: 200,
  digits: 5000,
  nestedSquareRoots: 5,
  printedConditions: 400_000,
  checkedConditions: 1_100_000,
  derivedStages: 12,
  constructedStages: 60,
  equations: 100_000,
  derivativeOrder: 50,
  expressionNodes: 2_000_000,
  derivatives: 1_000_000,
  outputTimes: 1_000_000,
} as const;
