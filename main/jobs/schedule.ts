/** Node's timers take no longer delay than 24 days. */
const LONGEST_TIMER_MS = 3_600_000;

/** Jobs of one lane that go first in, first out. */
class WaitingLine {
  private places: { id: number }[] = [];
  private head = 0;
  readonly members = new Map<number, { id: number }>();

  constructor(
    readonly lane: string,
    readonly name: string,
  ) {}

  add(id: number): void {
    const place = { id };
    this.members.set(id, place);
    this.places.push(place);
  }

  /** Call it only while there are members. */
  first(): number {
    while (this.members.get(this.places[this.head]!.id) !== this.places[this.head]) this.head++;
    if (2 * this.head > this.places.length) [this.places, this.head] = [this.places.slice(this.head), 0];
    return this.places[this.head]!.id;
  }
}

/**
 * What each job that will start by itself is waiting for: a time, another job, or its turn. No step looks at more
 * than a few jobs, so a backlog of thousands costs no more for each than one does.
 */
export class Schedule {
  private readonly lanes = new Map<string, Map<string, WaitingLine>>();
  private readonly rows = new Map<number, WaitingLine>();
  private readonly timers = new Map<number, NodeJS.Timeout>();
  private readonly leaders = new Map<number, number>();
  private readonly followers = new Map<number, Set<number>>();

  constructor(private readonly pauseEnded: (id: number) => void) {}

  pause(id: number, milliseconds: number): void {
    this.remove(id);
    const end = (): void => {
      this.timers.delete(id);
      this.pauseEnded(id);
    };
    this.timers.set(id, setTimeout(end, Math.min(Math.ceil(milliseconds), LONGEST_TIMER_MS)).unref());
  }

  follow(id: number, leader: number): void {
    this.remove(id);
    this.leaders.set(id, leader);
    this.followers.set(leader, (this.followers.get(leader) ?? new Set<number>()).add(id));
  }

  followersOf(leader: number): number[] {
    return [...(this.followers.get(leader) ?? [])];
  }

  /** A job that is in that row already keeps its place. */
  lineUp(id: number, lane: string, name: string): void {
    if (this.isIn(id, lane, name)) return;
    this.remove(id);
    const rows = this.lanes.get(lane) ?? new Map<string, WaitingLine>();
    const row = rows.get(name) ?? new WaitingLine(lane, name);
    this.lanes.set(lane, rows.set(name, row));
    row.add(id);
    this.rows.set(id, row);
  }

  isIn(id: number, lane: string, name: string): boolean {
    const row = this.rows.get(id);
    return row?.lane === lane && row.name === name;
  }

  /** The first job of each row. Within a lane, the row that has waited longest for a turn comes first. */
  heads(): number[] {
    return [...this.lanes.values()].flatMap((rows) => [...rows.values()].map((row) => row.first()));
  }

  /** Sends the job's row to the back of its lane. */
  tookTurn(id: number): void {
    const row = this.rows.get(id)!;
    const rows = this.lanes.get(row.lane)!;
    rows.delete(row.name);
    rows.set(row.name, row);
    this.remove(id);
  }

  remove(id: number): void {
    clearTimeout(this.timers.get(id));
    this.timers.delete(id);
    const leader = this.leaders.get(id);
    if (leader !== undefined) {
      this.leaders.delete(id);
      const followers = this.followers.get(leader)!;
      if (followers.delete(id) && followers.size === 0) this.followers.delete(leader);
    }
    const row = this.rows.get(id);
    if (!row) return;
    this.rows.delete(id);
    row.members.delete(id);
    const rows = this.lanes.get(row.lane)!;
    if (row.members.size === 0 && rows.delete(row.name) && rows.size === 0) this.lanes.delete(row.lane);
  }

  close(): void {
    for (const timer of this.timers.values()) clearTimeout(timer);
  }
}
