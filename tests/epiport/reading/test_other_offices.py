"""Synthetic look-alikes of other offices' layouts: their usual headings, with made-up rows."""

import pytest

# name: (text, options, the last day's confirmed and deaths)
LAYOUTS = {
    "Italy, national": (
        "data,stato,totale_positivi,variazione_totale_positivi,nuovi_positivi,dimessi_guariti,"
        "deceduti,casi_da_screening,totale_casi,casi_testati,note"
        " / 2020-03-12T17:00:00,ITA,8,8,10,1,1,,10,50,"
        " / 2020-03-13T17:00:00,ITA,15,7,10,3,2,,20,90,x",
        {"place": "Italia"},
        [20, 2],
    ),
    "Italy, regions": (
        "data,stato,codice_regione,denominazione_regione,lat,totale_positivi,deceduti,totale_casi"
        " / 2020-03-12T17:00:00,ITA,03,Lombardia,45.4,9,2,12"
        " / 2020-03-12T17:00:00,ITA,05,Veneto,45.4,4,1,8",
        {},
        [20, 3],
    ),
    "Italy, provinces": (
        "data,stato,codice_regione,denominazione_regione,codice_provincia,denominazione_provincia,"
        "sigla_provincia,totale_casi / 2020-03-12T17:00:00,ITA,15,Campania,063,Napoli,NA,12"
        " / 2020-03-12T17:00:00,ITA,15,Campania,065,Salerno,SA,5"
        " / 2020-03-12T17:00:00,ITA,15,Campania,982,In fase di definizione/aggiornamento,,1",
        {"place": "NA"},
        [12, -1],
    ),
    "Our World in Data": (
        "iso_code,continent,location,date,total_cases,new_cases,new_cases_smoothed,total_deaths,"
        "new_deaths,total_cases_per_million,population,population_density,median_age"
        " / NAM,Africa,Namibia,2020-03-12,20.0,2.0,0.286,2.0,1.0,7.871,2540916.0,3.078,22.0"
        " / OWID_WRL,,World,2020-03-12,900.0,9.0,1.286,30.0,2.0,0.115,7794798729.0,58.045,30.9",
        {"place": "nam"},
        [20, 2],
    ),
    "WHO": (
        "Date_reported,Country_code,Country,WHO_region,New_cases,Cumulative_cases,New_deaths,"
        "Cumulative_deaths / 2020-03-12,NA,Namibia,AFRO,2,20,,2 / 2020-03-12,NE,Niger,AFRO,1,7,0,0"
        " / 2020-03-12, ,Other,Other,1,7,0,0",
        {"place": "NA"},
        [20, 2],
    ),
    "ECDC": (
        "dateRep,day,month,year,cases,deaths,countriesAndTerritories,geoId,countryterritoryCode,"
        "popData2019,continentExp,Cumulative_number_for_14_days_of_COVID-19_cases_per_100000"
        + "".join(
            f" / {day}/03/2020,{day},3,2020,{cases},{deaths},New_Zealand,NZ,NZL,4783062,Oceania,1.5"
            for day, cases, deaths in [(16, 3, 1), (15, 8, 1), (14, 2, 0), (13, 6, 0), (12, 1, 0)]
        ),
        {"place": "New Zealand"},
        [20, 2],
    ),
    "New York Times, counties": (
        "date,county,state,fips,cases,deaths / 2020-03-12,New York City,New York,,15,2"
        " / 2020-03-12,Nassau,New York,36059,4,0 / 2020-03-12,Unknown,New York,,1,0"
        " / 2020-03-12,Nassau,Florida,12089,9,0",
        {"place": "New York"},
        [20, 2],
    ),
    "COVID Tracking Project": (
        "date,state,positive,negative,death,positiveIncrease,deathIncrease,dateChecked"
        " / 20200312,PA,20,90,2,3,1,2020-03-13T00:00:00Z"
        " / 20200312,NY,50,90,4,3,1,2020-03-13T00:00:00Z",
        {"place": "PA"},
        [20, 2],
    ),
    "Johns Hopkins, US counties": (
        "UID,iso2,iso3,code3,FIPS,Admin2,Province_State,Country_Region,Lat,Long_,Combined_Key,"
        "Population,3/12/20,3/13/20"
        ' / 84001001,US,USA,840,1001.0,Autauga,Alabama,US,32.5,-86.6,"Autauga, Alabama, US",558,1,2'
        ' / 84001003,US,USA,840,1003.0,Baldwin,Alabama,US,30.7,-87.7,"Baldwin, Alabama, US",223,0,5'
        ' / 316,GU,GUM,316,66.0,,Guam,US,13.4,144.7,"Guam, US",164,0,1',
        {"place": "01001", "holds": "deaths"},
        [-1, 2],
    ),
    "United Kingdom": (
        "areaCode,areaName,areaType,date,cumCasesBySpecimenDate,newCasesBySpecimenDate"
        " / E92000001,England,nation,2020-03-12,20,4 / W92000004,Wales,nation,2020-03-12,3,1",
        {"place": "E92000001", "cases_column": "cumCasesBySpecimenDate"},
        [20, -1],
    ),
    "Spain, ISCIII": (
        "provincia_iso,sexo,grupo_edad,fecha,num_casos,num_hosp,num_uci,num_def"
        " / NA,H,0-9,2020-03-12,9,0,0,0 / NA,H,0-9,2020-03-13,1,0,0,1 / NA,M,80+,2020-03-12,7,1,0,1"
        " / NA,M,80+,2020-03-13,2,1,0,0 / NA,NC,NC,2020-03-13,1,0,0,0 / M,H,0-9,2020-03-12,40,0,0,0"
        " / M,H,0-9,2020-03-13,30,0,0,3 / M,H,0-9,2020-03-14,50,0,0,1",
        {"place": "NA"},
        [20, 2],
    ),
    "Spain, Datadista": (
        "fecha,cod_ine,CCAA,total / 2020-03-12,01,Andalucía,20 / 2020-03-12,13,Madrid,70"
        " / 2020-03-12,00,Total,90",
        {"place": "andalucia", "holds": "confirmed"},
        [20, -1],
    ),
    "Chile": (
        "Region,Codigo region,Comuna,Codigo comuna,Poblacion,2020-03-30,2020-04-01,Tasa"
        " / Tarapacá,01,Iquique,01101,223463.0,5.0,18.0,8.1"
        " / Tarapacá,01,Desconocido Tarapacá,,,,2.0, / Maule,07,Talca,07101,236724.0,1.0,3.0,1.3",
        {"place": "Tarapaca", "holds": "confirmed"},
        [20, -1],
    ),
    "Mexico": (
        "cve_ent,poblacion,nombre,12-03-2020,13-03-2020,14-03-2020,15-03-2020"
        " / 01,1434635,AGUASCALIENTES,5,1,4,0 / 09,9018645,DISTRITO FEDERAL,3,1,6,0"
        " / 000,127792286,Nacional,8,2,10,0",
        {"holds": "confirmed"},
        [20, -1],
    ),
    "Portugal, DSSG": (
        "data,data_dados,confirmados,confirmados_arsnorte,confirmados_novos,recuperados,obitos,"
        "confirmados_0_9_f,obitos_arsnorte / 13-03-2020,14-03-2020 00:00,20,9,4,0,2,,1",
        {},
        [20, 2],
    ),
    "Cota, cities": (
        "date,country,state,city,ibgeID,cod_RegiaoDeSaude,newDeaths,deaths,newCases,totalCases,"
        "deaths_by_totalCases,_source"
        " / 2020-03-12,Brazil,PB,Remígio/PB,2512705,25003,1,2,3,19,0.1,MS"
        " / 2020-03-12,Brazil,PB,CASO SEM LOCALIZAÇÃO DEFINIDA/PB,25,,0,0,1,1,0,MS"
        " / 2020-03-12,Brazil,TOTAL,TOTAL,0,,1,9,3,99,0.1,MS",
        {"place": "25"},
        [20, 2],
    ),
    "one row for each measure": (
        "date,province,country,type,cases / 2020-03-12,,Niger,confirmed,20"
        " / 2020-03-12,,Niger,death,2 / 2020-03-12,,Niger,recovered,7",
        {},
        [20, 2],
    ),
}


@pytest.mark.parametrize(("text", "options", "last"), LAYOUTS.values(), ids=LAYOUTS)
def test_layout(read, text, options, last):
    assert read(text, **options).fillna(-1).iloc[-1].tolist() == last
