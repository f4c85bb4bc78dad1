// Runs the module that is named on the command line, giving it nothing but a way to print.
import { readFileSync } from "node:fs";

const print = (start, length) => {
  const bytes = new Uint8Array(instance.exports.memory.buffer, start, length);
  console.log(new TextDecoder().decode(bytes));
};
const { instance } = await WebAssembly.instantiate(readFileSync(process.argv[2]), { host: { print } });
process.exitCode = instance.exports.main();
