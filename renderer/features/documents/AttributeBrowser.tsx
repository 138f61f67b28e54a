import './documents.css';
import { useVirtualizer } from '@tanstack/react-virtual';
import { ChevronDown, ChevronRight } from 'lucide-react';
import { useEffect, useMemo, useRef, useState, type KeyboardEvent, type ReactElement } from 'react';
import type { DicomFile } from '#app/dicom/parse-file';
import { findTransferSyntax } from '#app/dicom/transfer-syntaxes';
import {
  describe,
  listAttributes,
  searchText,
  visibleRows,
  type AttributeNode,
} from '#app/objects/attributes/rows';
import { count } from '../../platform/count';

const ROW_HEIGHT = 24;
const SEARCHED_AT_A_TIME = 4000;

/** Searches in slices, so that typing stays smooth in a huge object. Undefined with no query, or until it ends. */
function useMatches(nodes: readonly AttributeNode[], query: string): AttributeNode[] | undefined {
  const texts = useMemo(() => new Map<AttributeNode, string>(), []);
  const [result, setResult] = useState<AttributeNode[]>();
  useEffect(() => {
    const found: AttributeNode[] = [];
    const search = (from: number): void => {
      if (!query) return setResult(undefined);
      for (const node of nodes.slice(from, from + SEARCHED_AT_A_TIME)) {
        if (!texts.has(node)) texts.set(node, searchText(node));
        if (texts.get(node)!.includes(query)) found.push(node);
      }
      if (from + SEARCHED_AT_A_TIME >= nodes.length) setResult(found);
      else timer = setTimeout(search, 0, from + SEARCHED_AT_A_TIME);
    };
    let timer = setTimeout(search, 0, 0);
    return () => clearTimeout(timer);
  }, [nodes, texts, query]);
  return result;
}

export function AttributeBrowser({
  file: { dataSet, transferSyntaxUid },
}: {
  file: DicomFile;
}): ReactElement {
  const nodes = useMemo(() => listAttributes([dataSet]), [dataSet]);
  const [query, setQuery] = useState('');
  const matches = useMatches(nodes, query.trim().toLowerCase());
  const [opened, setOpened] = useState<ReadonlySet<AttributeNode>>(new Set());
  const rows = useMemo(() => visibleRows(nodes, opened, matches), [nodes, opened, matches]);
  const [selected, setSelected] = useState<number>();
  const scroller = useRef<HTMLDivElement>(null);
  const virtualizer = useVirtualizer({
    count: rows.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_HEIGHT,
    overscan: 10,
  });

  const setOpen = (index: number, open: boolean): void => {
    const node = nodes[index]!;
    // A sequence's only item opens with it.
    const affected = node.element?.items?.length === 1 ? [node, nodes[index + 1]!] : [node];
    setOpened(
      new Set(open ? [...opened, ...affected] : [...opened].filter((one) => !affected.includes(one))),
    );
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = { ArrowDown: 1, ArrowUp: -1, PageDown: 20, PageUp: -20, End: Infinity, Home: -Infinity }[
      event.key
    ];
    if (step) {
      const row = Math.max(0, Math.min(rows.length - 1, rows.indexOf(selected ?? -1) + step));
      setSelected(rows[row]);
      virtualizer.scrollToIndex(row);
    } else if (selected !== undefined && /^Arrow/.test(event.key))
      setOpen(selected, event.key === 'ArrowRight');
    else return;
    event.preventDefault();
  };
  const chosen = selected === undefined ? undefined : describe(nodes[selected]!);

  return (
    <div className="attributes">
      <div className="document-bar">
        <input
          type="search"
          aria-label="Search the attributes"
          placeholder="Name, tag or value"
          value={query}
          onChange={({ target }) => {
            setQuery(target.value);
            setOpened(new Set());
            setSelected(undefined);
          }}
        />
        <span className="muted" role="status">
          {matches && count(matches.length, 'match', 'matches')}
        </span>
        <span className="spacer" />
        <span className="muted ellipsis">{findTransferSyntax(transferSyntaxUid)?.name}</span>
      </div>
      <div
        ref={scroller}
        className="document-scroll"
        role="tree"
        aria-label="Attributes"
        tabIndex={0}
        onKeyDown={onKeyDown}
      >
        <div style={{ position: 'relative', height: virtualizer.getTotalSize() }}>
          {virtualizer.getVirtualItems().map(({ index: row, start }) => {
            const index = rows[row]!;
            const node = nodes[index]!;
            const { tag, name, vr, value } = describe(node);
            const open = node.end > index + 1 ? (rows[row + 1] ?? Infinity) < node.end : undefined;
            const onClick = (): void => {
              setSelected(index);
              if (open !== undefined) setOpen(index, !opened.has(node));
            };
            return (
              <div
                key={index}
                className="attribute"
                role="treeitem"
                aria-level={node.depth + 1}
                aria-expanded={open}
                aria-selected={index === selected}
                style={{ top: start, height: ROW_HEIGHT }}
                onClick={onClick}
              >
                <span className="attribute-name" style={{ paddingLeft: Math.min(node.depth, 20) * 10 }}>
                  {open === undefined ? (
                    <span className="lucide" />
                  ) : open ? (
                    <ChevronDown aria-hidden />
                  ) : (
                    <ChevronRight aria-hidden />
                  )}
                  {tag && <span className="muted">{tag}</span>}
                  <span className="ellipsis">{name}</span>
                </span>
                <span className="muted">{vr}</span>
                <span className="ellipsis">{value.slice(0, 300)}</span>
              </div>
            );
          })}
        </div>
      </div>
      {chosen?.tag && (
        <p className="attribute-value selectable">
          <span className="muted">{chosen.name}: </span>
          <bdi>{chosen.value}</bdi>
        </p>
      )}
    </div>
  );
}
