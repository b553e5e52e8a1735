import { chmodSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const folder = mkdtempSync(join(tmpdir(), 'bench-'));
// PostgreSQL may run as another user.
chmodSync(folder, 0o755);
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));
let made = 0;

/** A new path in a folder that goes when the benchmark ends. */
export const scratchPath = (name) => join(folder, `${made++}-${name}`);

export const benchPath = (relative) => fileURLToPath(new URL(`../${relative}`, import.meta.url));
