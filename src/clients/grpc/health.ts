import { loadProto, type ProtoSchema } from '../../proto/index.ts';
import { memberOf } from '../../values/value.ts';
import { Channel, type Target } from './channel.ts';

const ONE_SMALL_ANSWER = { message_size: 4096, stream_size: 4096, stream_messages: 1 };

let standard: ProtoSchema | undefined;

/** Throws the reason why the server does not say SERVING. */
export async function checkHealth(target: Target, service: string, signal: AbortSignal): Promise<void> {
  standard ??= loadProto([]);
  const request = standard.message('grpc.health.v1.HealthCheckRequest').encode({ service });
  const response = standard.message('grpc.health.v1.HealthCheckResponse');
  const channel = new Channel(target, ONE_SMALL_ANSWER);
  let health: unknown;
  try {
    const ending = await channel.exchange(
      'grpc.health.v1.Health/Check',
      [request],
      { metadata: {}, signal },
      (bytes) => {
        health = memberOf(response.decode(bytes), 'status');
      },
    );
    if (ending.status === 'UNIMPLEMENTED') throw new Error('it has no health service (use "ready: tcp" instead)');
    if (ending.status !== 'OK') throw new Error(`${ending.status} ${ending.message}`);
    if (health !== 'SERVING') throw new Error(`it is ${health}`);
  } finally {
    channel.close();
  }
}
