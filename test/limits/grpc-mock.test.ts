import { Client, credentials, status } from '@grpc/grpc-js';
import { expect, onTestFinished, test } from 'vitest';
import { startLane } from '../support/project.ts';

test('a message that is too large for a mock is refused, and still counts as a call', async () => {
  const lane = await startLane('limits: { message_size: 1KiB }\nmocks: { m: { type: grpc, proto: a.proto } }', {
    'a.proto': 'syntax = "proto3"; message N {} service S { rpc E (N) returns (N); }',
  });
  const client = new Client(lane.addressOf('m').address, credentials.createInsecure(), { 'grpc.enable_http_proxy': 0 });
  onTestFinished(() => client.close());
  const same = (bytes) => bytes;
  await lane.scenario(async (scenario) => {
    const error = await new Promise((done) => client.makeUnaryRequest('/S/E', same, same, Buffer.alloc(2048), done));
    expect(error.code).toBe(status.RESOURCE_EXHAUSTED);
    await scenario.eventually(() => expect(scenario.journal.of('grpc-request')).toHaveLength(1));
  });
});
