import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { loadMatrix, parseMatrix } from "../../src/index.js";
import { denseEntries } from "../../src/problems/matrix.js";
import { scratch } from "../support/helpers.js";

const market = (kind, body) => `%%MatrixMarket matrix ${kind}\n% a remark\n${body.replaceAll(";", "\n")}\n`;
const entriesOf = ({ matrix }) => [...denseEntries(matrix)];

test.each([
  [market("array real general", "2 3;1;2;3;4;5;6"), [1, 3, 5, 2, 4, 6]],
  [market("array real symmetric", "3 3;1;2;3;4;5;6"), [1, 2, 3, 2, 4, 5, 3, 5, 6]],
  [market("array integer skew-symmetric", "3 3;1;2;3"), [0, -1, -2, 1, 0, -3, 2, 3, 0]],
  [market("coordinate pattern symmetric", "2 2 2;;1 1;2 1"), [1, 1, 1, 0]],
  [market("COORDINATE Real General", "2 2 3;2 2 1.5D1;1 2 -1;2 2 1"), [0, -1, 0, 16]],
  ["My matrix\nx,y\n1,2\n3,1/4\n", [1, 2, 3, 0.25]],
  ["1,5;2\n3;−4\n", [1.5, 2, 3, -4]],
  [",a,b\nr1,1,2\nr2,3,4", [1, 2, 3, 4]],
  [",0,1\n0,1,2\n1,3,4\n", [1, 2, 3, 4]],
  [",0\n0,5\n1,6\n", [5, 6]],
  ['"","V1","V2"\n"1",1,2\n"2",3,4\n', [1, 2, 3, 4]],
  ['"V1" "V2"\n"1" 1 2\n"2" 3 4\n', [1, 2, 3, 4]],
  ["[[1, 2], [3, 4]]", [1, 2, 3, 4]],
  [market("array unsigned-integer general", "1 2;1;2"), [1, 2]],
  ['"3,000.5",2\n', [3000.5, 2]],
  ["```\n3.000,5;1 000,25\n```\n", [3000.5, 1000.25]],
  ['"x"\n"1" 6.5\n"2" 7\n', [6.5, 7]],
  ['"x"\n6,5\n7\n8,25\n', [6.5, 7, 8.25]],
  ["0,1\n4.0,1.0\n1.0,3.0\n", [4, 1, 1, 3]],
  ["[[1 2]\n [3 4]]", [1, 2, 3, 4]],
])("%j is read, however it was saved", (text, entries) => {
  const windows = text.replaceAll("\n", "\r\n");
  const forms = [
    text,
    windows,
    text.replaceAll("\n", "\r"),
    Buffer.from(`\ufeff${windows}`, "utf16le"),
    gzipSync(text),
  ];
  const path = scratch(Object.fromEntries(forms.map((form, k) => [`a${k}`, form])));
  forms.forEach((_, k) => expect(entriesOf(loadMatrix(path(`a${k}`)))).toEqual(entries));
});

test.each([
  [market("coordinate complex general", "1 1 1;1 1 1 0"), /:1: .*"complex" is not supported/],
  [market("coordinate real hermitian", "1 1 1;1 1 1"), /"hermitian" is not supported/],
  [market("coordinate real general", "2 2 1;3 1 1"), /:4: the row must be/],
  [market("coordinate real general", "2 2 2;1 1 1"), /ends after 1 of its 2/],
  [market("coordinate real general", "2 2 1;1 1 1;2 2 1"), /more than the 1/],
  [market("coordinate real general", "2 2 2000000000;1 1 nan"), /"nan" is not a finite/],
  [market("coordinate real symmetric", "2 2 2;1 2 1;2 1 1"), /both sides/],
  ["1,2,3\n#DIV/0!,4,5\n6,7,8", /:2: entry 1 is "#DIV/],
  ["1,2\n3\n", /:2: this row has 1 entry/],
])("%j is refused", (text, message) => expect(() => parseMatrix(text, { file: "a" })).toThrow(message));
