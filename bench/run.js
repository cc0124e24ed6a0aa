// `npm run bench` runs all sections, and `npm run bench -- explicit` one.
import { cpus } from "node:os";

const SECTIONS = [
  "explicit",
  "stiff",
  "ensembles",
  "grids",
  "multigrid",
  "symplectic",
  "matrices",
  "design",
  "bundles",
  "commands",
  "audit",
  "scaling",
];

console.log(`${cpus()[0].model}, ${cpus().length} cores, Node ${process.versions.node}`);
for (const section of process.argv.length > 2 ? process.argv.slice(2) : SECTIONS) {
  if (!SECTIONS.includes(section)) throw new Error(`the sections are ${SECTIONS.join(", ")}`);
  await (await import(`./${section}.js`)).default();
}
