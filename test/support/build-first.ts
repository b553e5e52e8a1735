import { execFileSync } from 'node:child_process';

/** Tests that import "coldframe" get dist/, so it must be current however vitest was started. */
export default function buildFirst() {
  execFileSync(process.execPath, ['scripts/ensure-ready.js'], { stdio: 'inherit' });
}
