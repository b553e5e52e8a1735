import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';

const RUN_DEADLINE = 600_000;

export async function timed(work) {
  const began = performance.now();
  const result = await work();
  return { time: performance.now() - began, result };
}

/** In MiB. Undefined where there is no /proc. */
function peakMemory(pid) {
  try {
    return Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024;
  } catch {
    return undefined;
  }
}

/** Times a command from spawn to exit. It must exit with 0 and print `proof`, so that an empty run cannot win. */
export async function timeCommand([program, ...args], { cwd, env, proof }) {
  const began = performance.now();
  const child = spawn(program, args, { cwd, env: { ...process.env, NO_COLOR: '1', ...env }, timeout: RUN_DEADLINE });
  let output = '';
  let memory;
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (chunk) => {
      output += chunk;
    });
  }
  const sampler = setInterval(() => {
    memory = peakMemory(child.pid) ?? memory;
  }, 50);
  const [code] = await once(child, 'close').finally(() => clearInterval(sampler));
  const time = performance.now() - began;
  if (code !== 0 || !proof.test(output)) {
    throw new Error(`${[program, ...args].join(' ')} failed (exit code ${code}):\n${output.slice(-3000)}`);
  }
  return { time, memory };
}

/** Each round runs every case once, in an order that rotates, so that a drifting machine weighs on all alike. */
export async function interleave(rounds, cases) {
  const names = Object.keys(cases);
  const samples = Object.fromEntries(names.map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    const first = round % names.length;
    for (const name of [...names.slice(first), ...names.slice(0, first)]) samples[name].push(await cases[name]());
  }
  return samples;
}

/** Runs one scenario and then `count`: the difference is the cost of the others, with their share of the reports. */
export async function oneAndMany(run, count) {
  const [one, many] = [await run(1), await run(count)];
  return { one: one.time, many: many.time, each: (many.time - one.time) / (count - 1), memory: many.memory };
}
