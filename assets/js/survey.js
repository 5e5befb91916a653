// The map of a larger network takes a while. It is asked for in short slices, which gives progress and cancelling.
import {byId, pause} from './dom.js';
import {postAbout} from './server.js';

/** True when it is time to ask for a new frame: the survey is done, or a failure needs reporting. */
export async function followSurvey(scenario, token, signal) {
  try {
    for (let done = 0; done < 1; ) {
      ({done} = await postAbout('survey', scenario, token, {}, signal));
      byId('lab').style.setProperty('--done', done % 1);
    }
  } catch {
    await pause(1000);
  }
  return !signal.aborted;
}
