import type { Node } from '#app/contract/nodes';
import type { Route, RulePreview } from '#app/contract/rules/rules';
import { PLACEHOLDER } from '#app/contract/studies';
import { explain } from '../../base/files/system-errors';
import type { Library } from '../../library/library';
import type { Arrival, Provenance } from '../../library/rule-records';
import type { RuleContext } from './context';
import { routesMatching } from './matching';
import { queueOwed } from './owed-sends';
import { lineOf, note, objects, recentStudies, studies } from './record';
import { isThisStation } from './sending';
import { recordsOf } from './store';

type Incoming = Provenance & { instanceUid: string };

/** What one rule has for one node. With no `node`, or no `uids`, `message` says why nothing goes. */
interface RouteBatch {
  route: Route;
  node?: Node;
  uids: string[];
  message: string;
}

const UNKNOWN: Provenance = { via: 'network', callingTitle: '', calledTitle: '', node: '', echo: 0 };
const keyOf = ({ id, name }: Route): string => id || name;

function cameFrom(library: Library, studyUid: string, arrival: Arrival | undefined, node: Node): boolean {
  if (!arrival) return library.state.origins.of(studyUid) === node.id;
  return arrival.node === node.id || (arrival.callingTitle !== '' && arrival.callingTitle === node.aeTitle);
}

function consign(
  context: RuleContext,
  studyUid: string,
  route: Route,
  nodeId: string,
  chosen: string[],
): RouteBatch[] {
  const { library } = context;
  const node = library.settings().nodes.known.find(({ id }) => id === nodeId);
  if (!node) return [{ route, uids: [], message: 'Its node has been removed.' }];
  if (isThisStation(context, node))
    return [{ route, uids: [], message: `${node.alias} is this station itself.` }];
  const sent = recordsOf(library).routed(keyOf(route), node.id, studyUid);
  const {
    uids = [],
    own = [],
    echoes = [],
  } = Object.groupBy(
    chosen.filter((uid) => !sent.has(uid) && !uid.startsWith(PLACEHOLDER)),
    (uid) => {
      const arrival = recordsOf(library).arrival(uid);
      return cameFrom(library, studyUid, arrival, node) ? 'own' : arrival?.echo ? 'echoes' : 'uids';
    },
  );
  const message = [
    uids.length > 0 && `${objects(uids.length)} to ${node.alias}.`,
    own.length > 0 && `Not back to ${node.alias}, their source: ${objects(own.length)}.`,
    echoes.length > 0 &&
      `Not to ${node.alias}, being de-identified for a second time: ${objects(echoes.length)}.`,
  ].filter(Boolean);
  return message.length > 0 ? [{ route, node, uids, message: message.join(' ') }] : [];
}

async function plan(
  context: RuleContext,
  studyUid: string,
  routes: readonly Route[],
  incoming: readonly Incoming[],
): Promise<RouteBatch[]> {
  const { library } = context;
  const matched = new Map(routes.map((route) => [route, [] as string[]]));
  for (const object of incoming) {
    const open = routes.filter((route) => route.send === 'objects' || matched.get(route)!.length === 0);
    if (open.length === 0) break;
    for (const route of await routesMatching(library, open, object))
      matched.get(route)!.push(object.instanceUid);
  }
  return [...matched].flatMap(([route, uids]) => {
    // Later objects of a study that a rule has sent are sent by that rule too.
    const whole =
      route.send === 'studies' && (uids.length > 0 || recordsOf(library).hasRouted(keyOf(route), studyUid));
    const chosen = whole ? library.catalog.instancesOfStudy(studyUid).map(({ uid }) => uid) : uids;
    return chosen.length > 0
      ? route.nodes.flatMap((node) => consign(context, studyUid, route, node, chosen))
      : [];
  });
}

export async function route(
  context: RuleContext,
  studyUid: string,
  send: Route['send'],
  arrivals: readonly Arrival[],
): Promise<void> {
  const { library } = context;
  const routes = library.settings().rules.routes.filter((one) => one.enabled && one.send === send);
  for (const { route: rule, node, uids, message } of await plan(context, studyUid, routes, arrivals)) {
    let job = '';
    if (node && uids.length > 0) {
      const owedSend = { route: rule.name, studyUid, uids, deidentify: rule.deidentify };
      job = `Job ${await queueOwed(context, node, owedSend)}: `;
      recordsOf(library).markRouted(keyOf(rule), node.id, studyUid, uids);
    }
    note(library, 'routing', { studyUid, rule: rule.name, message: job + message, failed: !node });
  }
}

export async function previewRouting(context: RuleContext, draft: Route | undefined): Promise<RulePreview> {
  const { library } = context;
  const chosen = draft ? [draft] : library.settings().rules.routes.filter(({ enabled }) => enabled);
  // Under keys that nothing has been sent under.
  const routes = chosen.map((one) => ({ ...one, id: '\0' }));
  const recent = recentStudies(library);
  const lines: RulePreview['lines'] = [];
  let count = 0;
  for (const study of recent) {
    const uid = study.StudyInstanceUID;
    const incoming = library.catalog
      .instancesOfStudy(uid)
      .map(({ uid: instanceUid }) => recordsOf(library).arrival(instanceUid) ?? { ...UNKNOWN, instanceUid });
    try {
      const planned = await plan(context, uid, routes, incoming);
      lines.push(
        ...planned.map(({ route: rule, node, message }) => lineOf(study, message, rule.name, !node)),
      );
      if (planned.some(({ uids }) => uids.length > 0)) count++;
    } catch (error) {
      lines.push(lineOf(study, explain(error), '', true));
    }
  }
  return {
    summary: `Of the last ${studies(recent.length)}, ${count} would be sent if they came now. Titles are known only of what came while a rule was on.`,
    lines,
  };
}
