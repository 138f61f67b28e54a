import { Ban, Camera, Check, Diff, ImagePlus, Video, VideoOff } from 'lucide-react';
import { useRef, useState, type ReactElement } from 'react';
import { dotted } from '#app/base/bidi';
import { messageOf } from '#app/base/errors';
import { Entries } from '#app/contract/exams/entries';
import { shownOf, type OpenedExam, type Still } from '#app/contract/exams/exams';
import type { ExamSettings } from '#app/contract/exams/settings';
import { LIBRARY } from '#app/contract/studies';
import { openingOf, sizeOf } from '#app/features/exams/acquired/still';
import { may, useStanding } from '../../platform/access';
import { count } from '../../platform/count';
import { transport } from '../../platform/transport';
import { Banner } from '../../ui/components/Banner';
import { Button } from '../../ui/components/Button';
import { Select } from '../../ui/components/Select';
import { Thumbnail } from '../../ui/components/Thumbnail';
import { Tick } from '../../ui/components/Tick';
import { confirm } from '../../ui/components/confirm';
import { showReasons } from '../../ui/components/reasons';
import { attempt } from '../../ui/components/toast';
import { dateTimeLabel } from '../../ui/labels';
import { openStudy } from '../../ui/navigation';
import { EntryFields, hasUndividedName } from './EntryFields';
import { Monitor } from './Monitor';
import { complete, discontinue, subtract, subtractable } from './dialogs';
import { alertsIn, factsIn, nameIn, procedureIn } from './labels';
import { overlayOf, stillOfFile, stillOfVideo } from './stills';
import { confirmationKeyOf, useExamScreen, confirmPatient } from './store';
import { useCamera } from './use-camera';

const FILES_NAMED = 6;

function Images({
  exam: { images, series, values },
  storing,
}: {
  exam: OpenedExam;
  storing: number;
}): ReactElement {
  return (
    <aside className="exam-images" aria-label="Images of this exam">
      <p className="muted" role="status">
        {count(images.length, 'image')}
        {storing > 0 && `, storing ${storing}…`}
      </p>
      {images.toReversed().map(({ uid, seriesUid, number }) => (
        <button
          key={uid}
          type="button"
          title="Open in the viewer"
          onClick={() => openStudy({ source: LIBRARY, uid: values.StudyInstanceUID! }, seriesUid, uid)}
        >
          <Thumbnail frame={{ source: LIBRARY, uid, frame: 1 }} revision="" size={120} />
          Series {series.find((one) => one.uid === seriesUid)!.number}, image {number}
        </button>
      ))}
    </aside>
  );
}

/** So that the live picture holds still while a number is retyped. */
function useLastValid(draft: Entries, first: Entries): Entries {
  const [last, setLast] = useState(first);
  if (draft !== last && Entries.safeParse(draft).success) setLast(draft);
  return Entries.parse(last);
}

/** Images are acquired only here, beneath the patient's name. */
export function OpenExam({ exam, settings }: { exam: OpenedExam; settings: ExamSettings }): ReactElement {
  const { values, start } = exam;
  const user = useStanding(({ account }) => account?.name ?? '');
  const { confirmed, typed } = useExamScreen();
  const draft = typed?.examId === exam.id ? typed.entries : exam.entries;
  const entries = hasUndividedName(draft, exam.entries) ? undefined : Entries.safeParse(draft).data;
  const monitored = useLastValid(draft, exam.entries);
  const [newSeries, setNewSeries] = useState(false);
  const [storing, setStoring] = useState(0);
  const camera = useCamera(exam.id);
  const [playing, setPlaying] = useState<MediaStream>();
  const video = useRef<HTMLVideoElement>(null);
  const chooser = useRef<HTMLInputElement>(null);
  const allowed = may('exams.acquire');
  const sure = confirmed === confirmationKeyOf(exam, user);
  const ready = allowed && sure && !!entries;
  const alerts = alertsIn(values);

  const store = async (still: Still, fresh: boolean): Promise<void> => {
    const { kind, overlayText } = entries!;
    const size = sizeOf(still, kind, settings);
    const overlay = overlayText
      ? overlayOf(size, kind === 'rf' ? openingOf(entries!, size) : {}, overlayText)
      : undefined;
    setNewSeries(false);
    await transport.request('exams.acquire', {
      exam: shownOf(exam),
      still,
      entries: entries!,
      overlay,
      newSeries: fresh,
    });
    confirmPatient(exam, user);
  };
  const capture = async (): Promise<void> => {
    setStoring((now) => now + 1);
    await attempt('The frame was not stored', () => store(stillOfVideo(video.current!), newSeries));
    setStoring((now) => now - 1);
  };
  const addFiles = async (files: File[]): Promise<void> => {
    files.sort((a, b) => a.name.localeCompare(b.name, undefined, { numeric: true }));
    const names = [
      ...files.slice(0, FILES_NAMED).map(({ name }) => name),
      ...(files.length > FILES_NAMED ? ['…'] : []),
    ];
    const question = {
      title: `Store ${count(files.length, 'picture')} under ${nameIn(values)}?`,
      message: `${factsIn(values)}\n\n${names.join('\n')}`,
      action: 'Store',
    };
    if (files.length === 0 || !(await confirm(question))) return;
    const left: { path: string; reason: string }[] = [];
    setStoring((now) => now + files.length);
    for (const [i, file] of files.entries()) {
      try {
        await store(await stillOfFile(file), newSeries && i === left.length);
      } catch (error) {
        left.push({ path: file.name, reason: messageOf(error) });
      }
      setStoring((now) => now - 1);
    }
    if (left.length > 0)
      showReasons(
        `${count(left.length, 'file')} left out`,
        left,
        `${count(files.length - left.length, 'picture')} stored.`,
      );
  };

  return (
    <>
      <header className="screen-bar exam-patient">
        <div className="spacer">
          <h1>
            <bdi>{nameIn(values)}</bdi>
          </h1>
          <p>{factsIn(values)}</p>
          <p className="muted">
            {dotted([
              procedureIn(values),
              !exam.source && 'Unscheduled',
              `started ${dateTimeLabel(start.date, start.time)}`,
            ])}
          </p>
        </div>
        <Button icon={Ban} needs="exams.close" disabled={storing > 0} onClick={() => discontinue(exam)}>
          Discontinue…
        </Button>
        <Button icon={Check} needs="exams.close" disabled={storing > 0} onClick={() => void complete(exam)}>
          Complete…
        </Button>
      </header>
      {alerts.length > 0 && <Banner tone="warning">{alerts.join(' · ')}</Banner>}
      {allowed && !sure && (
        <Banner
          tone="warning"
          actions={
            <Button variant="primary" onClick={() => confirmPatient(exam, user)}>
              This is the patient
            </Button>
          }
        >
          {exam.formerly
            ? `The study was corrected: its patient was ${exam.formerly}.`
            : 'This exam was left open.'}{' '}
          Check that <bdi>{nameIn(values)}</bdi> is before you, or close the exam.
        </Banner>
      )}
      <div className="exam-body">
        <EntryFields
          entries={draft}
          given={exam.entries}
          change={(next) => useExamScreen.setState({ typed: { examId: exam.id, entries: next } })}
        />
        <div className="exam-stage">
          <div className="screen-bar exam-bar">
            <Button
              variant="primary"
              icon={Camera}
              disabled={!ready || !playing || playing !== camera.stream}
              onClick={() => void capture()}
            >
              Capture
            </Button>
            <Button icon={ImagePlus} disabled={!ready} onClick={() => chooser.current!.click()}>
              Add files…
            </Button>
            <input
              ref={chooser}
              type="file"
              hidden
              multiple
              accept="image/png,image/jpeg,image/bmp"
              onChange={({ target }) => {
                void addFiles([...target.files!]);
                target.value = '';
              }}
            />
            <Button
              icon={Diff}
              disabled={!ready || subtractable(exam).length < 2}
              onClick={() => subtract(exam)}
            >
              Subtract…
            </Button>
            <Tick checked={newSeries} onChange={setNewSeries}>
              Begin a new series
            </Tick>
            <span className="spacer" />
            {camera.devices.length > 1 && (
              <Select
                aria-label="Video device"
                value={camera.stream?.getVideoTracks()[0]?.label}
                options={camera.devices}
                onChange={(name) => camera.start(name)}
              />
            )}
            {camera.stream && (
              <Button icon={VideoOff} onClick={() => camera.stop()}>
                Stop video
              </Button>
            )}
          </div>
          <div className="exam-screen">
            {camera.stream ? (
              <Monitor
                ref={video}
                stream={camera.stream}
                entries={monitored}
                settings={settings}
                onPicture={() => setPlaying(camera.stream)}
              />
            ) : (
              <Button icon={Video} needs="exams.acquire" onClick={() => camera.start()}>
                Start video
              </Button>
            )}
          </div>
        </div>
        <Images exam={exam} storing={storing} />
      </div>
    </>
  );
}
