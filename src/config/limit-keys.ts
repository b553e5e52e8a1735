import { z } from 'zod';
import { DEFAULT_VALUE_LIMITS } from '../values/limits.ts';
import { count, size } from './fields.ts';

const MIB = 2 ** 20;

/** Each is well above real use, and is there so that a runaway ends in a message and not in a lack of memory. */
export const limits = z.strictObject({
  body_size: size.default(64 * MIB).describe('The largest HTTP body or email that is read. Default: 64MiB.'),
  message_size: size.default(64 * MIB).describe('The largest gRPC or queue message that is read. Default: 64MiB.'),
  stream_size: size.default(256 * MIB).describe('How much a gRPC call reads from a stream. Default: 256MiB.'),
  stream_messages: count
    .default(10_000)
    .describe('How many messages of a gRPC stream a call reads, or a mock holds unread. Default: 10000.'),
  rows: count.default(100_000).describe('How many rows or documents a claim or query reads. Default: 100000.'),
  events: count
    .default(100_000)
    .describe('How many calls, messages and row changes a scenario may have. Default: 100000.'),
  traffic_size: size
    .default(1024 * MIB)
    .describe("How large a scenario's HTTP bodies and queue messages may be together. Default: 1GiB."),
  log_size: size.default(16 * MIB).describe("How much of one service's output a scenario keeps. Default: 16MiB."),
  nesting: count.default(DEFAULT_VALUE_LIMITS.nesting).describe('How deep a value may be nested. Default: 500.'),
  yaml_aliases: count
    .default(DEFAULT_VALUE_LIMITS.yaml_aliases)
    .describe('How often a YAML alias in a doc string, fixture or OpenAPI file may be expanded. Default: 1000.'),
});

export type Limits = z.output<typeof limits>;
