import { z } from 'zod';
import type { EventMessage } from './events';
import type { FailureKind } from './transport';

const MenuItem = z.object({
  id: z.string().max(64),
  label: z.string().max(128),
  /** Shown beside the label. The page handles the key itself. */
  accelerator: z.string().max(64).optional(),
  enabled: z.boolean(),
  startsGroup: z.boolean(),
});
export const MenuSection = z.object({ label: z.string().max(64), items: z.array(MenuItem).max(200) });
export type MenuSection = z.infer<typeof MenuSection>;

/** What only a window can do. Everything else is in `requests`. */
export const shellRequests = {
  /** Shows the system's dialog. No paths when it is cancelled. */
  'shell.choosePaths': z.object({ kind: z.enum(['files', 'folder']) }),
  /** Paths from command lines that have not been opened yet. Each is given out once. */
  'shell.takePaths': z.object({}),
  'shell.setMenu': z.object({ sections: z.array(MenuSection).max(20) }),
  'shell.toggleFullScreen': z.object({}),
  /** Makes text and controls a step larger or smaller. */
  'shell.scaleInterface': z.object({ step: z.literal([1, -1]) }),
  'shell.quit': z.object({}),
} as const;

export interface ShellOutputs {
  'shell.choosePaths': string[];
  'shell.takePaths': string[];
  'shell.setMenu': void;
  'shell.toggleFullScreen': void;
  'shell.scaleInterface': void;
  'shell.quit': void;
}

export type ShellRequestName = keyof typeof shellRequests;
export type ShellInput<N extends ShellRequestName> = z.infer<(typeof shellRequests)[N]>;

export interface ShellEvents {
  /** A second start has left paths to take. */
  'shell.pathsWaiting': Record<string, never>;
  'shell.command': { id: string };
}
export type ShellEventMessage = {
  [N in keyof ShellEvents]: { name: N; payload: ShellEvents[N] };
}[keyof ShellEvents];

export const PageMessage = z.object({ id: z.int(), name: z.string().max(64), input: z.unknown() });
export type PageMessage = z.infer<typeof PageMessage>;

export type ShellMessage =
  | { type: 'reply'; id: number; value: unknown }
  | { type: 'failure'; id: number; kind: FailureKind; message: string }
  | { type: 'event'; event: EventMessage | ShellEventMessage };
