"""Which columns and rows of a table are taken."""

import pytest
from forecasts import AHT, CALLS, TIMES, assert_is_the_forecast, said, table

PLAIN = table("start,calls,aht", TIMES, CALLS, AHT)
OTHER = [7, 9, 8, 12, 11, 13, 10, 6]


@pytest.mark.parametrize(
    "names",
    [
        "START;CALLS;AHT",
        "interval_start;calls_offered;avg_handle_time",
        "IntervalStartTime;CallsPresented;AvgHandleTime",
        "starttime;callsoffered;avghandletime",
        "Time of Day;Forecasted Volume;Forecast AHT (sec)",
        "Half Hour;No. of calls;Average Handling Time",
        "Period;# Calls;Avg. call duration",
        "Timestamp;NCO;Service time",
        "Slot;Total calls;Handle time",
        "Time (CET);Inbound;AHT_s",
        "Row Labels;Sum of Calls;Average of AHT",
        ";Calls per 30 min;Mean handle time",
        "Time;Calls per half hour;A.H.T.",
        "Time;Sales calls;Sales AHT",
        "Start time;Call count;Average call time",
        "Call time;Arrivals;Mean duration",
        "Uhrzeit;Anrufe;Bearbeitungszeit",
        "Startzeit;Anrufvolumen;Ø Bearbeitungsdauer (Sek.)",
        "Intervall;Anzahl Gespräche;Durchschnittliche Gesprächsdauer",
        "Zeit;Eingehende Anrufe;Mittlere Bearbeitungszeit",
        "Heure;Appels;DMT",
        "Tranche horaire;Nombre d'appels reçus;Durée moyenne de traitement",
        "Début;Appels présentés;Temps moyen de traitement (s)",
        "Hora;Llamadas;TMO",
        "Franja horaria;Llamadas recibidas;Tiempo medio de operación",
        "Horário;Ligações oferecidas;Tempo médio de atendimento",
        "Ora;Chiamate;Durata media",
        "Fascia oraria;Chiamate in entrata;Tempo medio di gestione",
        "Tijd;Gesprekken;Gemiddelde afhandeltijd",
        "Starttijd;Aantal oproepen;Gespreksduur",
        "Tid;Antal samtal;Hanteringstid",
        "Godzina;Liczba połączeń;Średni czas obsługi",
        "Aika;Puhelut;Käsittelyaika",
        "Время;Звонки;Среднее время обработки",
    ],
)
def test_usual_names(read, names):
    assert_is_the_forecast(read(table(names, TIMES, CALLS, AHT, separator=";")))


@pytest.mark.parametrize(
    "extra",
    [
        "Calls answered", "Calls Handled", "Abandoned calls", "% Ans Calls", "Outbound calls",
        "Calls transferred", "Calls queued", "Calls in queue", "Calls per agent", "Avg Wait Time",
        "Max Handle Time", "Min Handle Time", "Total Handle", "Handle", "Avg Talk", "ASA",
        "Service Level", "Avg Abandon Time", "Average queue answer time", "Agent idle time",
        "Agents on break", "Week", "Calls last year", "Interval No", "Avg Queue", "Queue time",
        "Queue length", "Queue", "Staffed time", "Agent answer rate", "Tiempo medio de espera",
        "Calls answered in 20 s", "AHT target", "Notes", "Period", "Agent interaction time",
    ],
)  # fmt: skip
def test_other_columns_are_passed_over(read, extra):

    day = read(table(f"{extra},Time,Calls,Handle time", OTHER, TIMES, CALLS, AHT))
    assert_is_the_forecast(day)
    assert day.agents is None


def test_offered_is_answered_plus_abandoned_if_not_given(read):
    answered = [max(calls - 3, 0) for calls in CALLS]
    abandoned = [min(calls, 3) for calls in CALLS]
    text = table("Time,Calls Handled,Calls Abandoned,AHT", TIMES, answered, abandoned, AHT)
    assert_is_the_forecast(read(text))


def test_answered_alone_is_taken_with_a_warning(read):
    assert "hung up are missing" in said(read(table("Time,Answered,AHT", TIMES, CALLS, AHT)))


def test_handle_time_is_talk_plus_hold_plus_wrap(read):
    talk = [aht - 45 for aht in AHT]
    header = "Time,Calls,Avg Talk Time,Avg Hold Time,Avg Wrap-up"
    assert_is_the_forecast(read(table(header, TIMES, CALLS, talk, 15, 30)))


def test_a_total_handle_time_is_shared_among_the_calls(read, refusal):
    totals = [calls * aht for calls, aht in zip(CALLS, AHT, strict=True)]
    assert_is_the_forecast(read(table("Time,Calls,Total Handle Time", TIMES, CALLS, totals)))
    unlabelled = table("Time,Calls,Handle Time", TIMES, CALLS, totals)
    assert_is_the_forecast(read(unlabelled))
    assert "divided by the calls" in said(read(unlabelled))
    parts = [total - 30 * calls for total, calls in zip(totals, CALLS, strict=True)]
    wraps = [30 * calls for calls in CALLS]
    assert_is_the_forecast(
        read(table("Time,Calls,Total Talk,Total ACW", TIMES, CALLS, parts, wraps))
    )


def test_a_small_total_could_be_a_mean_and_is_asked_about(read, refusal):
    text = table("Time,Calls,Handle Time", TIMES[:4], [1, 2, 4, 8], [100, 200, 400, 800])
    assert "--map handle_total='Handle Time'" in refusal(text)
    assert set(read(text, map={"handle_total": "Handle Time"}).aht) == {100}
    assert read(text, aht_unit="s").aht.tolist() == [100, 200, 400, 800]


def test_a_rate_per_hour_is_scaled_to_the_interval(read):
    day = read(table("Time,Calls per hour,AHT", TIMES, [2 * calls for calls in CALLS], AHT))
    assert_is_the_forecast(day)


def test_two_columns_of_calls_need_a_choice_and_bring_their_handle_time(read, refusal):
    header = "Time,Forecast calls,Actual calls,Actual AHT,Forecast AHT"
    text = table(header, TIMES, CALLS, OTHER, 300, AHT)
    assert "--column" in refusal(text)
    assert_is_the_forecast(read(text, column="forecast calls"))


def test_names_on_two_rows(read):
    text = table(",Monday,,Tuesday,\nTime,Calls,AHT,Calls,AHT", TIMES, OTHER, 300, CALLS, AHT)
    assert_is_the_forecast(read(text, column="Tuesday"))


def test_a_row_of_units(read):
    minutes = [aht / 60 for aht in AHT]
    day = read(table("Time,Calls,AHT\n,,(min)", TIMES, CALLS, minutes))
    assert day.aht == pytest.approx(AHT)


def test_unknown_names_are_mapped(read, refusal):
    text = table("Wanneer,Xq,Yq,Zq", TIMES, CALLS, AHT, OTHER)
    assert "'Xq'" in refusal(text)
    assert "--map aht=NAME" in refusal(text, column="Xq")
    day = read(text, map={"calls": "xq", "aht": "Yq", "agents": 4})
    assert_is_the_forecast(day)
    assert day.agents.tolist() == OTHER


def test_map_on_the_command_line(run, tmp_path):
    (tmp_path / "day.csv").write_text(table("Time,Xq,Yq", TIMES, CALLS, AHT))
    outcome = run("solve", "day.csv", "--map", "calls=Xq", "--map", "aht=Yq", "--agents", 20)
    assert outcome.status == 0
    assert "calls from 'Xq'" in outcome.out
    assert "ROLE=NAME" in run("solve", "day.csv", "--map", "Xq").err


@pytest.mark.parametrize(
    ("keywords", "phrase"),
    [
        ({"column": "cals"}, "Did you mean 'calls'"),
        ({"map": {"cals": "calls"}}, "Did you mean 'calls'"),
        ({"column": ""}, "is blank"),
        ({"map": "calls"}, "must pair roles"),
        ({"queue": "Sales"}, "no column of queues"),
        ({"date": "2026-03-17"}, "has no dates"),
        ({"sheet": "One"}, "not a workbook"),
        ({"aht_unit": "weeks"}, "ms, s, min, h"),
        ({"patiense": 60}, "Did you mean 'patience'"),
    ],
)
def test_an_option_that_chooses_nothing_is_refused(refusal, keywords, phrase):
    assert phrase in refusal(PLAIN, **keywords)


@pytest.mark.parametrize(
    "text",
    [
        "Call volume forecast\nPrinted,2026-03-16 09:12\nTarget,80\n\n" + PLAIN,
        "# calls by time\n" + PLAIN + "\nGenerated by the planner, version 4\n",
        PLAIN + "Grand Total,550,196\nAverage,68.75,195\n",
        PLAIN + ",550,196\n",
        PLAIN + "Kokku,550,196\n",
        PLAIN + "\nRows,8\n",
        PLAIN.replace("12:00", "Morning total,197,195\n\nPage 2\nstart,calls,aht\n12:00"),
        PLAIN.replace("\n", ",,\n"),
        PLAIN.replace(",", " , "),
        PLAIN.replace(",", " "),
        PLAIN.replace(",", "    ").replace("start", "Interval start"),
        "".join(f'"{line}"\r\n' for line in PLAIN.splitlines()),
        "sep=;\n" + PLAIN.replace(",", ";"),
        "".join(f"| {line.replace(',', ' | ')} |\n" for line in PLAIN.splitlines()),
    ],
)
def test_what_surrounds_a_table_is_left_out(read, text):
    assert_is_the_forecast(read(text))


def test_times_along_the_top(read, refusal):
    rows = [["Time", *TIMES], ["Calls", *CALLS], ["AHT", *AHT]]
    text = "\n".join(",".join(map(str, row)) for row in rows)
    assert_is_the_forecast(read(text))
    assert "column 3, row 'Calls'" in refusal(text.replace("62", "x"))


@pytest.mark.parametrize(
    ("names", "choice"),
    [
        ("Mon,Tue", {"column": "tuesday"}),
        ("Montag,Dienstag", {"column": "Tuesday"}),
        ("Monday,Tuesday", {"date": "2026-03-17"}),
        ("16/03/2026,17/03/2026", {"date": "2026-03-17"}),
        ("2026-03-16,2026-03-17", {"column": "tue"}),
        ("Mon 16/03,Tue 17/03", {"date": "2026-03-17"}),
        ("Sales,Support", {"queue": "support"}),
    ],
)
def test_a_column_for_each_day_or_queue(read, names, choice):
    assert_is_the_forecast(read(table(f"Time,{names}", TIMES, OTHER, CALLS), aht=AHT, **choice))


def test_queues_in_blocks(read, refusal):
    other = table("start,calls,aht", TIMES, OTHER, 300)
    text = f"Queue: Sales\n{other}\nQueue: Support\n{PLAIN}"
    assert "'Sales', 'Support'" in refusal(text)
    assert_is_the_forecast(read(text, queue="Support"))


def test_a_queue_named_once_covers_the_rows_below(read):
    queues = ["Sales", *[""] * 7, "Support", *[""] * 7]
    text = table("Skill,start,calls,aht", queues, TIMES * 2, OTHER + CALLS, AHT * 2)
    assert_is_the_forecast(read(text, queue="Support"))


def test_only_the_telephone_is_taken(read):
    kinds = ["chat"] * 8 + ["voice"] * 8
    day = read(table("Media Type,Time,Offer,AHT", kinds, TIMES * 2, OTHER + CALLS, AHT * 2))
    assert_is_the_forecast(day)
    assert "'voice'" in said(day)


def test_rows_that_differ_in_an_unknown_column_point_to_it(read, refusal):
    sites = ["Leeds"] * 8 + ["York"] * 8
    text = table("Site,Time,Calls,AHT", sites, TIMES * 2, OTHER + CALLS, AHT * 2)
    assert "--map queue='Site' --queue 'Leeds'" in refusal(text)
    assert_is_the_forecast(read(text, map={"queue": "Site"}, queue="York"))


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        ("", "is empty"),
        ("start,calls,aht\n", "no intervals with numbers"),
        (PLAIN.partition("\n")[2], "no column names"),
        (table("start,calls,aht", TIMES, "", AHT), "blank all the way down"),
        (table("start,calls", TIMES, CALLS), "--aht 3min"),
        (table("start,calls,aht", TIMES, "many", AHT), "line 2, column 'calls'"),
        (PLAIN.replace("110", "1,110"), "line 6, has more values"),
        (PLAIN.replace("10:30,", '10:30,"'), "line 3, has a quotation mark"),
        (PLAIN.replace("11:30", "half past"), "line 5, column 'start'"),
        (PLAIN.replace("11:30", ""), "line 5, column 'start', is blank"),
        (PLAIN.replace("13:30", "late"), "line 9, column 'start'"),
    ],
)
def test_a_broken_table_is_refused(refusal, text, phrase):
    assert phrase in refusal(text)
