// node dawn.mjs FILE: has Chrome's compiler make a pipeline of a shader, and prints the seconds that it took.

import { readFileSync } from "node:fs";
import { create } from "webgpu";

const gpu = create(["backend=vulkan"]);
const device = await (await gpu.requestAdapter()).requestDevice();

const start = performance.now();
const module = device.createShaderModule({ code: readFileSync(process.argv[2], "utf8") });
const { messages } = await module.getCompilationInfo();
const errors = messages.filter((message) => message.type === "error");
for (const error of errors) {
  console.error(`line ${error.lineNum}: ${error.message}`);
}
if (errors.length === 0) {
  await device.createComputePipelineAsync({ layout: "auto", compute: { module } });
  console.log((performance.now() - start) / 1000);
}
process.exit(errors.length === 0 ? 0 : 1);
