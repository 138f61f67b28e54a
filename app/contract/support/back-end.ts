import { z } from 'zod';

/** As the graphics driver names itself. */
const device = z.string().max(200);

export const TestPattern = z.enum([
  'grey',
  'reduced',
  'colour',
  'plane',
  'slab',
  'fusion',
  'mip',
  'rendering',
]);
export type TestPattern = z.infer<typeof TestPattern>;

const cpu = z.literal('cpu');

/** What draws a window's images, and why. */
export const BackEnd = z.discriminatedUnion('reason', [
  z.object({ draws: z.literal('gpu'), reason: z.literal('matched'), device, software: z.boolean() }),
  z.object({ draws: cpu, reason: z.enum(['untested', 'setting', 'no-webgl']) }),
  z.object({ draws: cpu, reason: z.enum(['software', 'context-lost', 'failed']), device }),
  z.object({ draws: cpu, reason: z.literal('mismatch'), device, pattern: TestPattern, wrongPixels: z.int() }),
]);
export type BackEnd = z.infer<typeof BackEnd>;
