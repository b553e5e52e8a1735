import protobuf from 'protobufjs';
import { type GrpcStatus, statusOfCode } from '../../grpc/status.ts';
import { type FileDescriptor, readDescriptor, schemaFromDescriptors } from '../../proto/from-descriptors.ts';
import type { ProtoSchema } from '../../proto/index.ts';
import type { Channel, ExchangeOptions } from './channel.ts';

/** The part of the protocol that we use, which is the same in both versions. */
const { root } = protobuf.parse(`syntax = "proto3";
  message Question { oneof about { string file = 3; string symbol = 4; string services = 7; } }
  message Answer {
    message Files { repeated bytes list = 1; }
    message Services { message Service { string name = 1; } repeated Service list = 1; }
    message Failure { int32 code = 1; string message = 2; }
    Files files = 4;
    Services services = 6;
    Failure failure = 7;
  }`);

type Question = { file: string } | { symbol: string } | { services: string };
interface Answer {
  readonly files?: { readonly list: Uint8Array[] } | null;
  readonly services?: { readonly list: { name: string }[] } | null;
  readonly failure?: { readonly code: number; readonly message: string } | null;
}

export class ReflectionFailure extends Error {
  readonly status: GrpcStatus;

  constructor(status: GrpcStatus, message: string) {
    super(`${status} ${message}`);
    this.status = status;
  }
}

/** Asks a server for the schema of all that it serves. */
export async function reflect(channel: Channel, options: ExchangeOptions): Promise<ProtoSchema> {
  try {
    return await reflectBy('v1', channel, options);
  } catch (error) {
    if (!(error instanceof ReflectionFailure && error.status === 'UNIMPLEMENTED')) throw error;
    return reflectBy('v1alpha', channel, options);
  }
}

async function reflectBy(version: string, channel: Channel, options: ExchangeOptions): Promise<ProtoSchema> {
  const ask = async (questions: readonly Question[]): Promise<Answer[]> => {
    const answers: Answer[] = [];
    const { status, message } = await channel.exchange(
      `grpc.reflection.${version}.ServerReflection/ServerReflectionInfo`,
      questions.map((question) => Buffer.from(root.lookupType('Question').encode(question).finish())),
      options,
      (bytes) => answers.push(root.lookupType('Answer').decode(bytes) as Answer),
    );
    if (status !== 'OK') throw new ReflectionFailure(status, message);
    return answers;
  };

  const [listing] = await ask([{ services: '*' }]);
  // A server refuses a question in its answer, and ends the call with OK.
  if (listing?.failure) throw new ReflectionFailure(statusOfCode(listing.failure.code), listing.failure.message);
  const services = (listing?.services?.list ?? []).filter(({ name }) => !name.startsWith('grpc.reflection.'));
  const files = new Map<string | undefined, FileDescriptor>();
  const asked = new Set<string>();
  let questions: Question[] = services.map(({ name }) => ({ symbol: name }));
  while (questions.length > 0) {
    // A file that the server cannot find is passed over: most such files only declare options.
    const received = (await ask(questions)).flatMap((answer) => answer.files?.list ?? []).map(readDescriptor);
    for (const file of received) files.set(file.name, file);
    const imports = new Set(received.flatMap(({ dependency }) => dependency ?? []));
    const missing = [...imports].filter((name) => !files.has(name) && !asked.has(name));
    for (const name of missing) asked.add(name);
    questions = missing.map((file) => ({ file }));
  }
  return schemaFromDescriptors([...files.values()]);
}
