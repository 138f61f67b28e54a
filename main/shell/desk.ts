import type { BrowserWindow } from 'electron';
import { RequestError } from '#app/base/errors';
import type { Handover, MenuSection, WindowContents } from '#app/contract/shell';
import { setMenu } from './menu';
import { freeMonitor, watchMonitor } from './monitors';
import { linkPage, type Emit } from './page-link';
import { createFirstWindow, createFurtherWindow } from './window';

const MOST_WINDOWS = 8;

export interface Seat {
  window: BrowserWindow;
  emit: Emit;
  /** The tab that a further window was opened for. Null for the first window. */
  handover: Handover | null;
  contents: WindowContents;
  menu: MenuSection[];
}

/** All the windows. The first has the saved tabs, and closing it closes the rest. */
export class Desk {
  private readonly seats: Seat[] = [];
  private focused: Seat | undefined;

  constructor(
    private readonly preload: string,
    private readonly answer: (name: string, input: unknown, seat: Seat) => Promise<unknown>,
  ) {}

  open(handover: Handover | null): Seat {
    if (this.seats.length >= MOST_WINDOWS)
      throw new RequestError('usage', `At most ${MOST_WINDOWS} windows can be open.`);
    const windows = this.seats.map(({ window }) => window);
    const window = windows[0]
      ? createFurtherWindow(this.preload, windows[0], freeMonitor(windows))
      : createFirstWindow(this.preload);
    const emit = linkPage(window, (name, input) => this.answer(name, input, seat));
    const seat: Seat = { window, emit, handover, contents: { tabs: [], patient: null }, menu: [] };
    this.seats.push(seat);
    this.focused = seat;
    watchMonitor(window, (monitor) => emit({ name: 'shell.monitorChanged', payload: { monitor } }));
    window.on('focus', () => this.setMenu((this.focused = seat), seat.menu));
    window.once('closed', () => {
      this.seats.splice(this.seats.indexOf(seat), 1);
      if (!handover) return [...this.seats].forEach((other) => other.window.close());
      if (this.focused === seat && this.seats[0])
        this.setMenu((this.focused = this.seats[0]), this.focused.menu);
      this.tellOfOthers();
    });
    return seat;
  }

  readonly broadcast: Emit = (event) => this.seats.forEach(({ emit }) => emit(event));

  /** The system has one menu, which is the focused window's. */
  setMenu(seat: Seat, menu: MenuSection[]): void {
    seat.menu = menu;
    if (seat === this.focused) setMenu(menu, (id) => seat.emit({ name: 'shell.command', payload: { id } }));
  }

  setContents(seat: Seat, contents: WindowContents): void {
    seat.contents = contents;
    this.tellOfOthers();
  }

  raiseTab(id: string): void {
    const seat = this.seats.find(({ contents }) => contents.tabs.includes(id));
    if (!seat) return;
    seat.emit({ name: 'shell.showTab', payload: { id } });
    if (seat.window.isMinimized()) seat.window.restore();
    seat.window.focus();
  }

  private tellOfOthers(): void {
    for (const seat of this.seats) {
      const windows = this.seats.filter((other) => other !== seat).map(({ contents }) => contents);
      seat.emit({ name: 'shell.otherWindows', payload: { windows } });
    }
  }
}
