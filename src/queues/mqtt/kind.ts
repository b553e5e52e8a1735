import { z } from 'zod';
import { defineResource } from '../../resource/resource.ts';
import { placementOf } from '../../resource/server.ts';
import { Queue } from '../queue.ts';
import { brokerKeys } from '../server/driver.ts';
import { ServerBroker } from '../server/server-broker.ts';
import { mqttDriver } from './driver.ts';
import { EmbeddedMqtt } from './embedded.ts';

export default defineResource({
  keys: {
    ...brokerKeys,
    server: z
      .enum(['embedded', 'mosquitto'])
      .default('embedded')
      .describe('The local broker: one inside the tester, or Mosquitto, which also speaks MQTT 5.'),
  },
  create(options, context) {
    const isEmbedded = placementOf(options, context) === 'process' && options.server === 'embedded';
    const broker = isEmbedded
      ? new EmbeddedMqtt(options.reset, context)
      : new ServerBroker(mqttDriver(options, context), options, context);
    return new Queue(broker, options, context);
  },
});
