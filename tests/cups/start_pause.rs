//! `StartPause=Auto`: nobody has loaded a sheet for a job that was queued behind another.

use crate::support::{Queue, rig};

fn sheets_done(queue: &Queue, job: u32) -> String {
    queue.job(job, "job-media-sheets-completed")
}

#[test]
fn only_a_job_that_was_already_waiting_asks_for_its_first_sheet() {
    for family in ["wheelwriter", "braille", "plotter"] {
        let (_simulator, queue, scratch) = rig(family, "");
        let file = scratch.file("a.txt", "a\n");
        let submit_two = |options: &str| {
            queue.cups.run("cupsdisable", &[&queue.name]).unwrap();
            let jobs = [(); 2].map(|()| queue.submit(&file, options));
            queue.cups.run("cupsenable", &[&queue.name]).unwrap();
            assert_eq!(queue.outcome(jobs[0]), "completed");
            jobs[1]
        };
        let second = submit_two("");
        queue.wait_for_reason("media-needed");
        assert_eq!(sheets_done(&queue, second), "0");
        queue.go_on();
        assert_eq!(queue.outcome(second), "completed");

        // The first of each pair is sent when the last job is over, and so doesn't wait either.
        if family == "wheelwriter" {
            for options in ["-o StartPause=False", "-o PagePause=False", "-o Roll=True"] {
                assert_eq!(queue.outcome(submit_two(options)), "completed", "{options}");
            }
        }
    }
}
