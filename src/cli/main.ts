import { run } from "./program.js";

// A reader such as `head` may stop listening before the output ends.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
  process.exit();
});

void Promise.resolve(run(process.argv.slice(2))).then((code) => (process.exitCode = code));
