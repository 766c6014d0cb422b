//! Which column is taken, and how its durations and times are read.

use super::{assert_read, assert_refused, read, sizes};

#[test]
fn a_time_is_taken_and_never_the_number_beside_it() {
    for name in
        ["time", "walltime", "latency", "took", "realtime", "Wall clock", "buildTime", "used"]
    {
        let file = read("a.csv", format!("name,cpus,{name}\na,2,00:02:00\nb,4,7s"), "").unwrap();
        assert_eq!(sizes(&file), "120 7", "{name}");
        let unread = format!("name,cpus,{name}\na,2,2 Std\nb,4,7 Sek");
        assert!(read("a.csv", unread, "").is_err(), "{name}");
    }
    assert_read(&[
        ("a.csv", "name,cpus,time\na,2,5\nb,4,7", "", "5 7", "`time`"),
        ("a.csv", "time,size\n0,5\n1,7", "", "5 7", ""),
        ("a.csv", "commit,amount\n1a2b3c,5\n12345d,7", "", "5 7", ""),
        ("a.csv", "date,amount\n01/02/2026,5\n02/02/2026,7", "", "5 7", ""),
        ("a.csv", "time,value\n2026-01-05T10:00:00,5\n2026-01-05T10:00:09,7", "", "5 7", ""),
        ("a.csv", "work_dir,start_ms,duration_ms\n/a,1,5\n/b,2,7", "", "5 7", ""),
        ("a.csv", "CPUTime,Timelimit,Elapsed\n00:20,01:00:00,00:00:05", "", "5", ""),
        ("a", "name cpus time\na 2 5s\nb 4 7s", "", "5 7", "seconds"),
        ("a.md", "| test | took |\n|:---|---:|\n| a | 1m 5s |\n| b | 7s |", "", "65 7", ""),
        ("a.json", r#"[{"cpus": 2, "time": "5s"}, {"cpus": 4, "time": "7s"}]"#, "", "5 7", ""),
    ]);
}

#[test]
fn doubt_is_refused_with_the_columns() {
    assert_refused(&[
        ("a.csv", "name,cpus\na,2\nb,4", "", "its columns are `name`, `cpus`; pass --column"),
        ("a.csv", "name,cpus,retries,foo\na,2,0,1", "", "pass --column"),
        ("a.csv", "job,weight,time\na,2,5\nb,4,7", "", "pass --column"),
        ("a.csv", "file,size,took\na,2,5s", "", "pass --column"),
        ("a.csv", "name,batch_size,time\na,32,00:00:05", "", "pass --column"),
        ("a.csv", "name,shards,used\na,2,3 Std", "", "pass --column"),
        ("a.csv", "name,shards,used\na,2,3m\nb,4,timed out\nc,1,lost", "", "pass --column"),
        ("a.csv", "time,amount\n10:00:01,5\n10:00:09,7", "", "pass --column"),
        ("a.csv", "time,cpus\n1790000000,2\n1790000009,4", "", "pass --column"),
        ("a.tsv", "name\tduration\trealtime\na\t9s\t5s", "", "pass --column"),
        ("a", "JobID|AllocCPUS|State|ExitCode\n7|2|FAILED|0:15", "", "pass --column"),
        ("a.csv", "task,start_ms,end_ms\na,1,5", "", "--start-column and --end-column"),
        ("a.json", r#"[{"name": "a", "cpus": 2}]"#, "", "its keys are `name`, `cpus`"),
    ]);
}

#[test]
fn durations_are_seconds_in_lists_and_tables() {
    assert_read(&[
        ("a", "01:30:00\n1-02:00:00\n12:34.567", "", "5400 93600 754.567", "seconds"),
        ("a", "200ms 1.5s 3s,4s", "", "0.2 1.5 3 4", ""),
        ("a", "1h, 2m", "", "3600 120", ""),
        ("a", "# times\n5s\n1m 30s # slow\n\n2h", "", "5 90 7200", "each line"),
        ("a", "1 day, 2:00:00\n0:00:05", "", "93600 5", ""),
        ("a.csv", "1 day, 2:00:00\n0:00:05", "", "93600 5", ""),
        ("a.csv", "0:00:05\n1 day, 2:00:00", "", "5 93600", ""),
        ("a.csv", "duration\n1 day, 2:00:00\n0:00:05", "", "93600 5", ""),
        ("a", "duration\n1m 30s\n2m 1s", "", "90 121", ""),
        ("a.csv", "PT1M\nPT2S", "", "60 2", ""),
        ("a.csv", "a,PT1M\nb,PT2S", "", "60 2", ""),
        ("a", "12:34\n1:00:00", "", "754 3600", "`12:34` is read as minutes and seconds; --clock"),
        ("a", "12:34", "clock=hh:mm", "45240", ""),
        ("a.csv", "task,Duration (h:mm)\na,1:30", "", "5400", ""),
        ("a.csv", "name,time\na,1m\nb,0\nc,-\nTotal,1m", "skip=missing", "60", "totals"),
        ("a.csv", "name;time\na;1,250s\nb;2,5s", "", "1.25 2.5", "decimal mark"),
    ]);
    assert_refused(&[
        ("a", "90\n5m", "", "line 2: `5m` mixes durations with plain numbers"),
        ("a.csv", "name,time\na,1:00\nb,90", "", "line 3: `90` mixes"),
        ("a", "1m 30s 2m", "", "line 1: `1m 30s` may be one duration or two"),
        ("a", "5s\nP1M", "", "line 2: `P1M` has months"),
        ("a.csv", "name,time\na,1 day, 2:00:00\nb,0:00:05", "", "line 2: the row"),
    ]);
}

#[test]
fn a_start_and_an_end_give_a_size() {
    let (both, skipping) = ("start=s end=e", "start=s end=e skip=missing");
    assert_read(&[
        ("a.csv", "s,e\n0,7\n1790000000.25,1790000001\n5,0\n6,", skipping, "7 0.75", "skipped 2"),
        ("a.csv", "s,e\n1790000000000000001,1790000000000000003", both, "2", ""),
        ("a.csv", "s,e\n2026-02-28T23:59:00,2026-03-01 00:00:01.5", both, "61.5", "no zone"),
        ("a.csv", "s,e\n2026-03-29T01:59:00+01:00,2026-03-29T01:00:00Z", both, "60", "seconds"),
        ("a.csv", "s,e\n2026-01-05 10:00:00 +0100,2026-01-05 09:00:09 UTC", both, "9", ""),
        ("a.csv", "s,e\nMon Jan  5 10:00:00 2026,2026/01/05 10:01:00", both, "60", ""),
        ("a.csv", "s,e\n09:30,10:00\n10:00:00,10:00:09", both, "1800 9", ""),
        ("a", "s|e\n2026-01-05|Unknown\n2026-01-05|2026-01-06", skipping, "86400", ""),
        ("a.json", r#"[{"s": 1, "e": 2.5}, {"s": 3, "e": null}]"#, skipping, "1.5", ""),
    ]);
    assert_refused(&[
        ("a.csv", "s,e\n1,2\n5,0", both, "line 3: `5 to 0` never started or never ended"),
        ("a.csv", "s,e\n1970-01-01T00:00:00Z,2026-01-05T10:00:00Z", both, "never started"),
        ("a.csv", "s,e\n5,3", skipping, "line 2: `5 to 3` ends before it starts"),
        ("a.csv", "s,e\n23:59:00,00:00:00", skipping, "ends before it starts"),
        ("a.csv", "s,e\n01/02/2026 10:00,01/03/2026 10:00", both, "is not a pair of numbers"),
        ("a.csv", "s,e\n2026-01-05T10:00:00,2026-01-05T11:00:00Z", both, "not written alike"),
        ("a.csv", "s,e\n1,2", "start=s", "both --start-column and --end-column"),
    ]);
}
