import { expect, onTestFinished, test } from 'vitest';
import { VersionCheck } from '../../src/gate/version.ts';
import { assemble } from '../../src/lane/assemble.ts';
import { project } from '../support/project.ts';
import { standIn } from './stand-in.ts';

async function mismatch(keys, answer, expected) {
  const service = await standIn(({ headers }) => (headers['x-route'] === 'canary' ? answer : [404, {}]));
  onTestFinished(service.close);
  const config = `{ remote: true, headers: { x-route: canary }, services: { a: { url: "${service.url}", gate: { ${keys} } } } }`;
  const lane = await assemble(project({ 'environments/coldframe.yml': config }).laneOptions());
  const { resource } = lane.registry.find({ name: 'a' });
  return new VersionCheck(lane, resource, expected).mismatch(new AbortController().signal);
}

test.each([
  ['version: { http: /v, at: $.build }', [200, { build: 12 }]],
  ['version: { http: /v, header: X-Version }', [200, {}, { 'x-version': '12' }]],
  ['version: { http: /v }', [200, 12]],
])('reads %s, and takes nothing but the very version', async (keys, answer) => {
  expect(await mismatch(keys, answer, '12')).toBeUndefined();
  expect(await mismatch(keys, answer, '1')).toBe('It reports "12".');
  expect(await mismatch(keys, [503, ...answer.slice(1)], '12')).toContain('503');
});

test('--expect-version needs to be told where the version is', async () => {
  await expect(mismatch('', [200, {}], '1')).rejects.toThrow('needs "gate.version"');
});
