import './documents.css';
import { ListTree } from 'lucide-react';
import { lazy, Suspense, useEffect, useState, type ComponentType, type ReactElement } from 'react';
import { messageOf } from '#app/base/errors';
import { LIBRARY } from '#app/contract/studies';
import { formatPersonName } from '#app/dicom/format';
import type { DicomFile } from '#app/dicom/parse-file';
import { findStorageClass } from '#app/dicom/sop-classes';
import { STRUCTURE_SET } from '#app/objects/structures/read-structures';
import { videoCodecOf } from '#app/objects/video/video';
import { relationOf } from '#app/view/study';
import { Banner } from '../../ui/components/Banner';
import { IconButton } from '../../ui/components/Button';
import { readFile, type ObjectRef } from '../../ui/objects';
import { ownStudyOf } from '../../viewer/api';
import type { DocumentProps } from '../../viewer/extensions';
import { locate } from '../../viewer/instances';
import { AttributeBrowser } from './AttributeBrowser';
import { AudioView, VideoView } from './MediaViews';
import { ReportView } from './ReportView';
import { WaveformView } from './WaveformView';
import { classNameOf, formatWhen, kindOf, type DocumentKind } from './document-list';
import type { ViewProps } from './view-props';

function whyAttributes(sopClassUid: string): string {
  if (sopClassUid === STRUCTURE_SET)
    return 'Its outlines show on its images, from Segments and structures in the side panel.';
  const kind = findStorageClass(sopClassUid)?.kind;
  if (kind === 'presentation-state')
    return 'It is applied to its images from Presentation states in the side panel.';
  return kind === 'image' ? 'It has no pixel data.' : 'Viewbox has no view for this kind of object.';
}

function OtherView({ file }: ViewProps): ReactElement {
  return (
    <>
      <Banner>{whyAttributes(file.dataSet.string('SOPClassUID'))} These are its attributes.</Banner>
      <AttributeBrowser file={file} />
    </>
  );
}

const views: Record<DocumentKind, ComponentType<ViewProps>> = {
  report: ReportView,
  'key-objects': ReportView,
  pdf: lazy(() => import('./pdf/PdfView')),
  audio: AudioView,
  waveform: WaveformView,
  other: OtherView,
};

function Loaded({
  source,
  uid,
  pixels,
  raw,
  ...props
}: DocumentProps & ObjectRef & { pixels: boolean; raw: boolean }): ReactElement {
  const [{ file, error }, setResult] = useState<{ file?: DicomFile; error?: string }>({});
  useEffect(() => {
    readFile({ source, uid }, pixels).then(
      (read) => setResult({ file: read }),
      (failure: unknown) => setResult({ error: messageOf(failure) }),
    );
  }, [source, uid, pixels]);

  const waiting = <div className="placeholder">Reading…</div>;
  if (error) return <Banner tone="error">This object cannot be read. {error}</Banner>;
  if (!file) return waiting;
  if (raw) return <AttributeBrowser file={file} />;
  const kind = kindOf(file.dataSet.string('SOPClassUID'));
  const View = videoCodecOf(file.transferSyntaxUid) && pixels ? VideoView : views[kind];
  return (
    <Suspense fallback={waiting}>
      <View {...props} file={file} />
    </Suspense>
  );
}

/** Any object that is not a still image, under a line that says whose it is. */
export function DocumentView(props: DocumentProps): ReactElement {
  const { tabId, study, instanceUid: uid } = props;
  const { row } = study;
  const own = ownStudyOf(tabId)?.row;
  const instance = locate([study], uid)?.instance;
  const [rawUid, setRawUid] = useState('');
  const raw = rawUid === uid;
  return (
    <div className="document">
      <header className="document-bar">
        {own && own.uid !== row.uid && <span className="badge warning">{relationOf(row, own)}</span>}
        <strong className="ellipsis" dir="auto">
          {formatPersonName(row.patientName) || 'No name'}
        </strong>
        <span className="muted ellipsis">
          {[row.patientId, formatWhen(row.date, ''), instance && classNameOf(instance.sopClassUid)]
            .filter(Boolean)
            .join(' · ')}
        </span>
        <span className="spacer" />
        <IconButton
          icon={ListTree}
          label="Show its attributes"
          pressed={raw}
          onClick={() => setRawUid(raw ? '' : uid)}
        />
      </header>
      <Loaded
        key={`${uid} ${instance?.revision}`}
        {...props}
        source={instance ? row.source : LIBRARY}
        uid={uid}
        pixels={(instance?.frames.length ?? 0) > 0}
        raw={raw}
      />
    </div>
  );
}
