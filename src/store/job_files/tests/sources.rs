//! What clusters and test runners write.

use super::{WITNESS, assert_read, assert_refused, read, sizes};
use crate::check::Packing;

const FIXED: &str = "\
JobID           JobName  Partition    Elapsed      State 
------------ ---------- ---------- ---------- ---------- 
7001         first pass      short   00:02:00  COMPLETED 
7001.batch        batch              00:02:00  COMPLETED 
7001.0           python              00:01:50  COMPLETED 
12345678_100      array       long 10-00:00:01 CANCELLED+ 
12345678_10+     python            10-00:00:00  CANCELLED 
7003_[1-90]       later      short   00:00:00    PENDING 
7004+0            prüf      short   00:00:09    RUNNING 
7004+0.exte+     extern              00:00:09    RUNNING 
";

const GO: &str = r#"go: downloading example.org/x v1.0.0
{"Action":"start","Package":"p"}
{"Action":"run","Package":"p","Test":"TestA"}
{"Action":"output","Package":"p","Test":"TestA","Output":"=== RUN   TestA\n"}
{"Action":"pass","Package":"p","Test":"TestA/one","Elapsed":1.5}
{"Action":"pass","Package":"p","Test":"TestA","Elapsed":2}
{"Action":"run","Package":"q","Test":"TestA"}
{"Action":"pause","Package":"q","Test":"TestA/x/1"}
{"Action":"run","Package":"q","Test":"TestA/group"}
{"Action":"pause","Package":"q","Test":"TestA/group/y"}
{"Action":"pass","Package":"q","Test":"TestA/group/y","Elapsed":0.25}
{"Action":"fail","Package":"q","Test":"TestA/x/1","Elapsed":3}
{"Action":"fail","Package":"q","Test":"TestA","Elapsed":0.25}
{"Action":"skip","Package":"p","Test":"TestB","Elapsed":0}
{"Action":"pass","Package":"p","Test":"TestC","Elapsed":0}
{"Action":"run","Package":"q","Test":"TestHangs"}
{"Action":"pass","Package":"p","Elapsed":2.1}
"#;

const JUNIT: &str = r#"<?xml version="1.0"?><!-- <testcase time="99"/> -->
<testsuites time="2,004.5"><testsuite name="outer" time="9"><testsuite name="inner">
<testcase classname="A" name="x &lt; y" time="2,000"><failure>a &amp; b</failure></testcase>
</testsuite><testcase name="skipped" time="0"><skipped/></testcase><testcase name="untimed"/>
<testcase classname="p" name="TestB/sub" time="4"/><testcase classname="p" name="TestB" time='4.5'>
<system-out><![CDATA[<testcase time="99"/>]]></system-out></testcase></testsuite></testsuites>"#;

#[test]
fn sacct_gives_jobs_and_not_their_steps() {
    assert_read(&[
        ("a", FIXED, "", "120 864001 9", "left out 4 job steps"),
        ("a.csv", FIXED, "column=elapsed", "120 864001 9", "1 jobs are still running"),
        ("a", "JobID Elapsed\n--------- ----------\n7 00:00:05\n7.0 00:00:05", "", "5", ""),
        (
            "a",
            "JobID|JobName|Elapsed|\n7|\"a, b|00:00:05|\n7.0|x|00:00:05|\n8|y|00:00:07|",
            "",
            "5 7",
            "",
        ),
        ("a", "JobID|Elapsed|ElapsedRaw|CPUTimeRAW\n7|00:01:05|65|130", "", "65", "`ElapsedRaw`"),
        ("a", "JobID|Elapsed\n7|00:00:00\n8|00:00:07", "", "7", "skipped 1 jobs"),
        ("a", "7|00:00:05\n7.batch|00:00:05\n8_1|00:00:07", "column=2", "5 7", "1 job steps"),
        ("a", "JobName|Elapsed\nsort|00:00:05\nbatch|00:00:05", "", "5", "without a JobID"),
        ("a", "JobID,Start,End\n7,1,6\n7.0,1,5\n8,Unknown,Unknown", "start=Start end=End", "5", ""),
        ("a", "JobID|Elapsed\n7|5\n7.0|5\nTotal|10", "", "5", "totals"),
        (
            "a",
            "$ sacct -j 7\nJobName Elapsed MaxRSS\n------- ------- ------\n  run 9       5",
            "",
            "5",
            "",
        ),
        ("a.csv", "Job ID,walltime\n7.pbs,00:00:05\n8.pbs,00:00:07", "", "5 7", ""),
        ("a.csv", "JobID,Elapsed\n7.0,5\n8.0,7", "", "5 7", ""),
    ]);
    let cut = "JobID|Elapsed\n7|00:00:05\n7.0|00:00:05\n12345678_10+|00:00:07";
    assert_refused(&[
        ("a", cut, "", "line 4: the JobID `12345678_10+` is cut short"),
        ("a", "JobID|Elapsed\n7|10-02:00:+", "", "line 2: `10-02:00:+` is cut short"),
        ("a", "JobID|Elapsed\n7|00:00:05\n8", "", "line 3: the row"),
        ("a", "JobID|Elapsed\n7.batch|00:00:05", "", "1 job steps, and no jobs"),
    ]);
}

#[test]
fn json_holds_jobs_in_many_shapes() {
    let jest = r#"{"r": [{"t": [{"duration": 5}]}, {"t": [{"duration": 7}]}]}"#;
    assert_read(&[
        ("a", r#"{"t.py::b": 5e0, "t.py::z": 0.0, "t.py::a[x]": 7}"#, "", "5 7", "skipped 1"),
        ("a", r#"{"format": 5, "lint": 7}"#, "", "5 7", ""),
        ("a", r#"{"load": 5, "save": 7}"#, "format=json", "5 7", ""),
        ("a", r#"[["t.py::b", 5], ["t.py::a", 7]]"#, "", "5 7", ""),
        ("a", r#"{"a": {"duration": 5, "tags": [1]}, "b": {"duration": 7}}"#, "", "5 7", ""),
        ("a", r#"{"version": 2, "durations": {"a": 5, "b": 7}}"#, "", "5 7", "`durations`"),
        ("a", r#"{"format": "v2", "jobs": [5, 7], "cpus": [1, 2]}"#, "", "5 7", "`jobs`"),
        (
            "a",
            r#"{"log": [{"text": "x"}], "data": {"runs": [{"took": "5s"}]}}"#,
            "",
            "5",
            "data.runs",
        ),
        (
            "a",
            r#"{"jobs": [{"time": {"elapsed": 5, "limit": 9, "user": {"seconds": 4}}}]}"#,
            "",
            "5",
            "",
        ),
        (
            "a",
            r#"{"tests": [{"setup": {"duration": 1}, "call": {"duration": 5}}]}"#,
            "column=call.duration",
            "5",
            "",
        ),
        ("a", jest, "array=r.t", "5 7", ""),
        ("a", "{\"size\": 5}\n\n{\"size\": 7}\n", "", "5 7", ""),
        ("a", "{\n \"size\": 5\n}\n{\n \"size\": 7\n}", "", "5 7", ""),
        ("a.jsonl", r#"{"id": 1, "size": 5}"#, "", "5", ""),
        ("a", r#"{"name": "a", "cpus": 2, "size": 5}"#, "", "5", "one job"),
        ("a", "{\"event\": \"start\"}\n{\"duration\": 5}", "skip=missing", "5", "skipped 1"),
    ]);
    assert_eq!(read("a", r#"{"machines": 3, "jobs": [5]}"#, "").unwrap().machines, Some(3));
    assert_refused(&[
        ("a", r#"{"id": 1, "size": 5}"#, "", "--format jsonl if it is the record of one"),
        ("a", "{\"a\": 5,\n\"a\": 7}", "", "line 2: `a` is given twice"),
        ("a", r#"{"a": [{"size": 1}], "b": [{"size": 2}]}"#, "", "`a`, `b`; pass --array"),
        ("a", r#"{"cpus": [1, 2]}"#, "", "pass --array"),
        ("a", "{\"size\": 5}\n{\"size\": 7", "", "line 2: it is not JSON Lines"),
        ("a", "{\"size\": 5}\n{\"other\": 7}", "", "line 2: `{\"other\": 7}` is no job"),
    ]);
}

#[test]
fn only_a_witness_is_told_that_it_is_a_broken_one() {
    for other in
        [r#"{"name": "x", "version": "1.0"}"#, r#"{"a": 1,"#, "{}", r#"{"format": "a", "b": true}"#]
    {
        let message = read("a.json", other, "").unwrap_err().to_string();
        assert!(!message.contains("witness"), "{message}");
    }
    for broken in [r#"{"format": 1, "algo"#, r#"{"format": 1, "machines": 2, "jobs": [[1, 2]]}"#] {
        let message = read("a.json", broken, "").unwrap_err().to_string();
        assert!(message.contains("witness"), "{message}");
    }
}

#[test]
fn go_test_counts_each_second_once() {
    let packages = "{\"Action\":\"pass\",\"Package\":\"p\",\"Elapsed\":2.1}";
    assert_read(&[
        ("a", GO, "", "2 3.25", "left out 1 tests that never ended"),
        ("a.json", GO, "column=Elapsed", "2 3.25", "3 subtests"),
        ("a", &format!("[{}]", Vec::from_iter(GO.lines().skip(1)).join(",")), "", "2 3.25", ""),
        ("a", packages, "", "2.1", "each package"),
    ]);
    assert_refused(&[("a", &GO[..GO.len() - 9], "", "line 17: it is not an event")]);
}

#[test]
fn junit_gives_test_cases_and_not_suites() {
    let twice = "<testsuite><testcase time='0,5'/></testsuite>\n<testsuite><testcase time='1,250'/></testsuite>";
    assert_read(&[
        ("a", JUNIT, "", "2000 4.5", "skipped 2 jobs"),
        ("a", twice, "", "0.5 1.25", ""),
    ]);
    assert_refused(&[
        ("a", JUNIT.trim_end_matches("</testsuites>"), "", "line 6: it is not sound XML"),
        ("a", "<a>\n<testcase time='1'></a>", "", "line 2: it is not sound XML"),
        ("a", "<a>\n<testcase time='1,250'/></a>", "", "line 2: `1,250` is ambiguous"),
        ("a", "<a>\n<testcase time='-1'/></a>", "", "line 2: `-1` is negative"),
        ("a", "<project><size>5</size></project>", "", "no <testcase>"),
    ]);
}

#[test]
fn swf_counts_a_job_once_however_often_it_was_swapped_out() {
    let log = |lines: &[(i64, i64, i64)]| {
        let line = |(job, time, status): &(i64, i64, i64)| {
            format!("{job} 0 0 {time} 1 -1 -1 1 -1 -1 {status} 1 1 1 1 1 -1 -1\n")
        };
        String::from_iter(lines.iter().map(line))
    };
    for lines in [
        &[(1, 9, 1), (1, 5, 2), (1, 4, 3), (2, 7, 5)][..],
        &[(1, 5, 2), (1, 4, 4), (2, 7, 0)],
        &[(1, 5, 2), (1, 4, 3), (1, 9, 1), (2, 7, -1)],
        &[(1, 5, 2), (2, 3, 2), (1, 4, 3), (2, 4, 2)],
        &[(1, 9, 0), (2, 7, 1), (1, 5, 2), (1, 4, 4)],
        &[(1, -1, 1), (1, 9, 2), (1, 0, 3), (2, 7, 1)],
    ] {
        let file = read("a.swf", log(lines), "").unwrap();
        assert_eq!((sizes(&file), file.notes.len()), ("9 7".into(), 1), "{lines:?}");
    }
    for (header, machines) in
        [("; MaxNodes: 4\n; MaxProcs: 8", 8), ("; MaxProcs: -1\n; MaxNodes: 4 (2 2)", 4)]
    {
        let file = read("a", format!("{header}\n{}", log(&[(1, 9, 1)])), "").unwrap();
        assert_eq!(file.machines, Some(machines));
    }
}

#[test]
fn names_follow_their_jobs_into_a_packing() {
    let cyrillic =
        b"<?xml version='1.0' encoding='cp1251'?><testcase name='\xe2\xe5\xf1' time='1'/>";
    for (content, words, expected) in [
        (&b"id,name,size\n1,a,1\n2,b,0\n3,c,2\n4,d,1"[..], "skip=missing", "c a d"),
        (b"id,name,size\n1,a,1\n2,a,2", "", "2 1"),
        (b"id,name,size\n1,a,1\n2,b,2", "name=id", "2 1"),
        (br#"{"a\u00e9": 1, "z": 0, "b": 2}"#, "", "b a\u{e9}"),
        (br#"[{"test": "a", "size": 1}]"#, "", "a"),
        (FIXED.as_bytes(), "", "array first pass prüf"),
        (GO.as_bytes(), "", "q.TestA p.TestA"),
        (JUNIT.as_bytes(), "", "A.x < y p.TestB"),
        (cyrillic, "", "вес"),
        (b"1\n2", "", ""),
    ] {
        let file = read("a", content, words).unwrap();
        let names = file.names_in(&Packing::new(vec![file.jobs.runs().to_vec()]));
        assert_eq!(names.unwrap_or_default().concat().join(" "), expected);
        assert_eq!(file.names_in(&Packing::new(Vec::new())), None);
    }
}

#[test]
fn steps_totals_and_repeated_headers_are_no_jobs() {
    let joined = "JobID|Elapsed\n4|00:00:07\n4.0|00:00:06\nJobID|Elapsed\n5|00:00:09\n";
    let no_id =
        " User  Elapsed State\n----- -------- -----\n  ann 00:00:08    CD\n      00:00:07    CD\n";
    assert_read(&[
        ("jobs", "x|7|00:00:05\nx|7.0|00:00:02\nx|7.1|00:00:02\n", "column=3", "5", "2 job steps"),
        ("jobs", "x|7|5\ny|7.5|2\nz|7.25|3\n", "column=3", "5 2 3", ""),
        ("jobs", no_id, "", "8", "1 job steps"),
        ("jobs", joined, "", "7 9", "line 4: skipped a repeat of the header"),
        ("jobs.csv", "test,seconds\nx,3\ny,4\nAll,7\n", "", "3 4", "row of totals"),
        (
            "jobs.csv",
            "test,seconds\nx,3\ny,4\nz,2\nВсего,9\n",
            "",
            "3 4 2 9",
            "line 5: read as a job",
        ),
    ]);
}

#[test]
fn junit_counts_parallel_subtests_and_notes_time_outside_the_tests() {
    let report = |suite: &str, cases: &[(&str, &str)]| {
        let case =
            |(name, time): &(&str, &str)| format!(r#"<testcase name="{name}" time="{time}"/>"#);
        let cases = String::from_iter(cases.iter().map(case));
        format!(
            r#"<testsuites time="{suite}"><testsuite time="{suite}">{cases}</testsuite></testsuites>"#
        )
    };
    let parallel = [("TestA/x", "3"), ("TestA/y", "0"), ("TestA/y/z", "4"), ("TestA", "0.01")];
    let serial = [("TestB/x", "3"), ("TestB/x/y", "3"), ("TestB", "3.5")];
    assert_read(&[
        ("r.xml", &report("4", &parallel), "", "7.01", "3 subtests"),
        ("r.xml", &report("4", &serial), "", "3.5", "2 subtests"),
        (
            "r.xml",
            &report("60", &serial),
            "",
            "3.5",
            "its suites took 60, but their tests only 3.5",
        ),
    ]);
}

#[test]
fn a_unit_scales_every_format_or_names_the_size_that_it_cannot() {
    let whole = |content, words| Vec::from_iter(read("jobs", content, words).unwrap().jobs.sizes());
    assert_eq!(whole("10.1 3", "unit=0.001"), [10_100, 3000]);
    assert_eq!(whole("[120, 60]", "unit=60"), [2, 1]);
    assert_eq!(whole(WITNESS, "unit=0.5"), [2, 2, 4]);
    assert_refused(&[
        ("jobs", "1\n0.3\n", "unit=0.2", "line 2: 0.3 is no multiple of the unit 0.2"),
        ("jobs", WITNESS, "unit=2", "1 is no multiple"),
        ("jobs", "1e19", "unit=0.1", "past the limit"),
    ]);
}
