import { z } from 'zod';
import type { FailureKind } from '../base/errors';
import { StudyRef } from '../view/study-row';
import type { EventMessage } from './events';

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

const Bytes = z.custom<Uint8Array>((value) => value instanceof Uint8Array, 'Expected bytes');
const FileFilters = z
  .array(z.object({ name: z.string().max(64), extensions: z.array(z.string().regex(/^\w{1,8}$/)).max(16) }))
  .max(16);

/** A tab on its way to a new window. The arrangement is the page's own JSON. */
const Handover = z.object({ study: StudyRef, arrangement: z.string().max(1_000_000) });
export type Handover = z.infer<typeof Handover>;

const WindowContents = z.object({
  tabs: z.array(z.string()),
  /** Whose study is on show. */
  patient: z.object({ identity: z.string(), name: z.string(), id: z.string() }).nullable(),
});
export type WindowContents = z.infer<typeof WindowContents>;

/** What command lines and the system have asked to be opened. */
export const Waiting = z.object({ paths: z.array(z.string()), links: z.array(z.string()) });
export type Waiting = z.infer<typeof Waiting>;

export const MAX_PAPER_SHEETS = 100;
const PaperSide = z.number().min(50).max(500);

/** A whole document, whose pictures are data URLs. It is shown with no scripts and no network. */
const Printable = z.object({ html: z.string().max(200_000_000) });

/** The name under which the page may open one empty window, and fill it itself. */
export const COMPANION_WINDOW = 'companion';

/** What only a window can do. Everything else is in `requests`. */
export const shellRequests = {
  /** Shows the system's dialog. No paths when it is cancelled. */
  'shell.choosePaths': z.object({ kind: z.enum(['files', 'folder', 'pem']) }),
  /** Each is given out once. */
  'shell.takeWaiting': z.object({}),
  'shell.setMenu': z.object({ sections: z.array(MenuSection).max(20) }),
  'shell.toggleFullScreen': z.object({}),
  /** Makes text and controls a step larger or smaller. */
  'shell.scaleInterface': z.object({ step: z.literal([1, -1]) }),
  'shell.quit': z.object({}),
  /** Asks where, and writes the bytes there. False when it is cancelled. */
  'shell.saveFile': z.object({ name: z.string().min(1).max(200), filters: FileFilters, bytes: Bytes }),
  /** Asks where to save a file that the engine will write. Null when it is cancelled. */
  'shell.chooseSavePath': z.object({ name: z.string().min(1).max(200), filters: FileFilters }),
  /** Prints a PNG on each page, through the system's dialog. Sizes are in millimetres. False when it is cancelled. */
  'shell.printPages': z.object({
    width: PaperSide,
    height: PaperSide,
    pages: z.array(Bytes).min(1).max(MAX_PAPER_SHEETS),
    copies: z.int().min(1).max(99),
    colour: z.boolean(),
  }),
  /** Through the system's dialog. False when it is cancelled. */
  'shell.printDocument': Printable,
  'shell.makePdf': Printable,
  'shell.raiseCompanion': z.object({}),
  /** Asks for a file and reads it. Null when it is cancelled. */
  'shell.readFile': z.object({ title: z.string().max(128), filters: FileFilters }),
  'shell.copyImage': z.object({ png: Bytes }),
  /** Hands a private temporary copy to the system's player. It is removed when Viewbox quits. */
  'shell.play': z.object({ extension: z.enum(['mp4', 'mpg', 'ts', 'h264', 'hevc', 'wav']), bytes: Bytes }),
  /** Lets the page open the microphone, once. */
  'shell.allowMicrophone': z.object({}),
  /** Lets the page list the video devices and open one, once. */
  'shell.allowCamera': z.object({}),
  /** The name of the monitor that the window is on. */
  'shell.monitor': z.object({}),
  /** Where this page's workers order frames. */
  'shell.frameAddress': z.object({}),
  /** Says what its frames and volumes take, and gets what they may. */
  'shell.setMemoryHeld': z.object({ bytes: z.number().min(0) }),
  'shell.openWindow': Handover,
  /** Opens another station's page in a window of its own. With `atStart`, later starts open only that. */
  'shell.connect': z.object({ address: z.string().max(2048), atStart: z.boolean() }),
  /** What this window was opened for. Null in the first window. */
  'shell.handover': z.object({}),
  'shell.setContents': WindowContents,
  /** Brings forward the window that has the tab. */
  'shell.raiseTab': z.object({ id: z.string() }),
} as const;

export interface ShellOutputs {
  'shell.choosePaths': string[];
  'shell.takeWaiting': Waiting;
  'shell.setMenu': void;
  'shell.toggleFullScreen': void;
  'shell.scaleInterface': void;
  'shell.quit': void;
  'shell.saveFile': boolean;
  'shell.chooseSavePath': string | null;
  'shell.printPages': boolean;
  'shell.printDocument': boolean;
  'shell.makePdf': Uint8Array;
  'shell.raiseCompanion': void;
  'shell.readFile': { name: string; bytes: Uint8Array<ArrayBuffer> } | null;
  'shell.copyImage': void;
  'shell.play': void;
  'shell.allowMicrophone': void;
  'shell.allowCamera': void;
  'shell.monitor': string;
  'shell.frameAddress': string;
  'shell.setMemoryHeld': number;
  'shell.openWindow': void;
  'shell.connect': void;
  'shell.handover': Handover | null;
  'shell.setContents': void;
  'shell.raiseTab': void;
}

export type ShellRequestName = keyof typeof shellRequests;
export type ShellInput<N extends ShellRequestName> = z.infer<(typeof shellRequests)[N]>;

export interface ShellEvents {
  /** A second start has left paths or links to take. */
  'shell.waiting': Record<string, never>;
  'shell.command': { id: string };
  'shell.monitorChanged': { monitor: string };
  'shell.otherWindows': { windows: WindowContents[] };
  'shell.memoryShare': { bytes: number };
  'shell.showTab': { id: string };
}
export type ShellEventMessage = {
  [N in keyof ShellEvents]: { name: N; payload: ShellEvents[N] };
}[keyof ShellEvents];

export const PageMessage = z.object({
  id: z.int(),
  name: z.string().max(64),
  input: z.unknown(),
  asText: z.boolean().optional(),
});
export type PageMessage = z.infer<typeof PageMessage>;

export type ShellMessage =
  | { type: 'reply'; id: number; value: unknown }
  | { type: 'failure'; id: number; kind: FailureKind; message: string }
  | { type: 'event'; event: EventMessage | ShellEventMessage };
