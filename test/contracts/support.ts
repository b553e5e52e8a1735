import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { Contract } from '../../src/contracts/contract.ts';

/** `files` lie beside the document. */
export function contractOf(document, { files = {}, name = 'api.yml', ...options } = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'contract-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [path, text] of Object.entries({ [name]: document, ...files })) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  return new Contract('api', { file: join(folder, name), ...options });
}

export function message(text = '', mediaType = text ? 'application/json' : undefined, headers = {}) {
  return { headers, body: { bytes: Buffer.from(text), mediaType } };
}
