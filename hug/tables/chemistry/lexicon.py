"""What analytes are called, in the languages that analyses most often arrive in.

Words are compared without case, accents or spaces. A word that ends in * may go on for up to three letters, which
covers endings such as those of nitrate, nitrates, nitratos and nitrati.
"""

ELEMENTS = """
    H He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se Br Kr Rb Sr Y Zr Nb Mo
    Ru Rh Pd Ag Cd In Sn Sb Te I Xe Cs Ba La Ce Pr Nd Sm Eu Gd Tb Dy Ho Er Tm Yb Lu Hf Ta W Re Os Ir Pt Au Hg Tl Pb Bi
    Rn Ra Th U
"""
COMPOUNDS = """
    HCO3 CO3 SO4 NO3 NO2 NH4 NH3 PO4 HPO4 H2PO4 SiO2 H4SiO4 H2SiO3 H3BO3 HBO2 H2S HS CH4 CO2 H2 N2 N2O SF6 ClO4
    Al2O3 Fe2O3 FeO CaO MgO Na2O K2O TiO2 MnO P2O5 Cr2O3 NiO BaO SrO ZrO2 V2O5 C2H6 C3H8
"""
MEASURES = """
    DOC TOC POC DIC TIC PON DON TDN TDP TN TP TKN DIN SRP NOx TDS EC ANC Alk Sal
    d18O d17O d2H d13C d15N d34S d37Cl d81Br d11B d7Li
"""
"""Analytes that have no formula."""

WORDS = {
    "Na": "sodium natrium sodio sod sodik sodyum natrij* натри* 钠 鈉 ナトリウム",
    "K": "potassium kalium potasio potassio potas potasyum draslik kalij* калий калия 钾 鉀 カリウム",
    "Ca": "calcium calcio kalzium kalsium kalcium kalsiyum wapn vapnik kalcij* кальци* 钙 鈣 カルシウム",
    "Mg": "magnesi* magnez* magnij* horcik магни* 镁 鎂 マグネシウム",
    "Cl": "chlorid* chlorur* clorur* cloret* klorid* klorur* chlork* chlorek хлорид* 氯化物 氯 塩化物",
    "SO4": "sul sulf sulfat* sulphat* sulfaat* solfat* szulfat siarczan* siran siran* сульфат* 硫酸盐 硫酸根 硫酸",
    "HCO3": "bicarbonat* bicarbonaat bicarb bikarbonat* hydrogencarbonat* hydrogenocarbonat* hydrogenkarbonat"
    " hidrogenocarbonat* idrogenocarbonat* waterstofcarbonaat vatekarbonat wodoroweglan* hydrogenuhlicitan*"
    " гидрокарбонат* бикарбонат* 重碳酸盐 重碳酸根 碳酸氢根 重炭酸 炭酸水素",
    "CO3": "carbonat* carbonaat karbonat* weglan* карбонат* 碳酸盐 碳酸根",
    "NO3": "nitrat* nitraat* azotan* dusicnan* нитрат* 硝酸盐 硝酸根 硝酸",
    "NO2": "nitrit* nitriet azotyn* dusitan* нитрит* 亚硝酸盐 亜硝酸",
    "NOx": "totaloxidisednitrogen totaloxidizednitrogen nitrogenoxidised nitrogenoxidized",
    "NH4": "ammoni* amoni* amonyum amonowy ammoniacal ammoniacale amoniacal аммони* 铵 氨 アンモニウム",
    "NH3": "ammonia ammoniak ammoniac amoniaco amoniak аммиак",
    "PO4": "phosphat* orthophosphat* fosfat* fosfaat* ortofosfat* orthofosfaat fosforan* phspht фосфат* 磷酸盐 リン酸",
    "F": "fluor fluorine fluorid* fluorur* fluoret* fluork* florur фторид* фтор 氟化物 氟 フッ素 フッ化物",
    "Br": "brom bromine bromid* bromur* bromet* bromk* бромид* бром 溴 臭化物",
    "I": "iodine iodid* iodur* yodur* jodid* iode jod йод 碘",
    "H2S": "sulfid* sulphid* sulfure* sulfuro* hydrogensulfide hydrogensulphide сероводород",
    "SiO2": "silica silice silicat* silikat* kieselsaure krzemionka silcat 二氧化硅 シリカ ケイ酸",
    "H4SiO4": "sioh4 silicicacid",
    "Si": "silicon silici* silizium kisel krzem кремни* 硅 ケイ素",
    "CH4": "methan methane metan metano methaan метан",
    "C2H6": "ethane",
    "C3H8": "propane",
    "N2": "dinitrogen",
    "ClO4": "perchlorat*",
    "CO2": "carbondioxide kohlendioxid",
    "N": "nitrogen* stickstoff azote azoto azot stikstof kvave typpi азот 氮 窒素",
    "P": "phosphor* fosfor* фосфор 磷 リン",
    "S": "sulfur sulphur schwefel soufre azufre zolfo enxofre zwavel svavel сера 硫",
    "C": "carbon carbone carbono carbonio kohlenstoff koolstof",
    "Li": "lithium litio litium lit литий 锂 リチウム",
    "B": "boron bor bore boro boor borate бор 硼 ホウ素",
    "Sr": "stronti* estronci* stronzio stront стронци* 锶 ストロンチウム",
    "Ba": "barium baryum bario барий 钡 バリウム",
    "Fe": "iron fer eisen hierro ferro ijzer jarn jern rauta zelazo zelezo demir besi железо 铁 鉄",
    "Mn": "mangan* марганец 锰 マンガン",
    "Al": "aluminium aluminum aluminio alluminio glin hlinik алюмини* 铝 アルミニウム",
    "As": "arsen* arseen мышьяк 砷 ヒ素",
    "Cd": "cadmi* kadmi* kadm кадми* 镉",
    "Cr": "chromium chrom chrome chroom cromo krom хром 铬",
    "Cu": "copper cuivre kupfer cobre rame koper koppar kobber kupari miedz медь 铜 銅",
    "Ni": "nickel niquel nichel nikkel* nikiel nikel никель 镍",
    "Pb": "lead plomb blei plomo piombo chumbo lood bly lyijy olow свинец 铅 鉛",
    "Zn": "zinc zinco zink cinc sink sinkki cynk цинк 锌 亜鉛",
    "U": "uran uranium uranio уран 铀",
    "Hg": "mercur* quecksilber kwik rtec ртуть 汞",
    "Ag": "silver argent argento silber plata zilver",
    "Au": "gold",
    "Sb": "antimon* antimoine",
    "Sn": "tin zinn etain estano",
    "W": "tungsten* wolfram",
    "Co": "cobalt* kobalt кобальт",
    "Se": "selen* селен 硒",
    "Mo": "molybd* molybdenum molibden*",
    "Rb": "rubidi*",
    "Cs": "cesi* caesi*",
    "Be": "berylli* berili*",
    "V": "vanadi*",
    "Ti": "titan titanium titane titanio",
    "Tl": "thalli*",
    "Th": "thori*",
    "Zr": "zirconi*",
    "Ge": "germanium",
    "Ga": "gallium",
    "Sc": "scandium",
    "Y": "yttrium",
    "Bi": "bismuth",
    "Te": "tellurium",
    "Re": "rhenium",
    "Os": "osmium",
    "Hf": "hafnium",
    "La": "lanthan*",
    "Ce": "cerium",
    "Pr": "praseodym*",
    "Nd": "neodym*",
    "Sm": "samarium",
    "Eu": "europium",
    "Gd": "gadolini*",
    "Tb": "terbium",
    "Dy": "dysprosium",
    "Ho": "holmium",
    "Er": "erbium",
    "Tm": "thulium",
    "Yb": "ytterbium",
    "Lu": "lutetium",
    "He": "helium",
    "Ne": "neon",
    "Ar": "argon",
    "Kr": "krypton",
    "Xe": "xenon",
    "Rn": "radon",
    "Ra": "radium",
    "3H": "tritium tritio tritum тритий",
    "CFC-11": "cfc11 cfc-11",
    "CFC-12": "cfc12 cfc-12",
    "CFC-113": "cfc113 cfc-113",
    "Uranine": "uranin* fluorescein* fluoresceina",
    "d2H": "dd deuterium deuterio",
    "Alk": "alkalin* alkalinit* alcalinit* alcalinid* alkalinitaet alkaliteit alkalitet alkali alky talk tac zasadowosc"
    " titrealcalimetriquecomplet saurekapazitat щелочность 碱度 总碱度 アルカリ度",
    "ANC": "acidneutralizingcapacity acidneutralisingcapacity",
    "DOC": "organiccarbon carbonorganic carboneorganique carbonoorganico npoc",
    "TOC": "corg",
    "PON": "pn",
    "DIC": "inorganiccarbon carboninorganic tco2 tcarbn",
    "Sal": "salinit* salinid* salnty ctdsal psal salzgehalt соленость 盐度 塩分",
    "EC": "cond spc spcond speccond sc25 ec25 ecw conductance conductivit* conductivid* condutivid* conducibilita"
    " konduktivit* leitfahigkeit leitfaehigkeit elf lf e.c. e.c"
    " geleidbaarheid geleidendheid egv ledningsevne sahkonjohtavuus"
    " przewodnosc iletkenlik dhl электропроводность 电导率 電気伝導度 電気伝導率",
}
EVERYDAY = "bore bor boor lit sod sul tin fer gold silver iron copper lead plata sink lood elf tac talk sal cond alkali"
"""Words that also name wells and places, as in Bore 2 or Iron Spring."""

DISSOLVED = (
    "dissolved diss dis filtered filt filtrate soluble dissous dissoute* dissout filtre* gelost* geloest filtriert*"
    " disuelt* dissolvid* disciolt* filtrad* opgelost nf растворенн*"
)
TOTAL = "total totale* totaux totaal totalt tot unfiltered unfilt unf recoverable brute gesamt ges ogolny общ*"
NEUTRAL = (
    "conc concentration content value result amount water aq ion ions in of by at to bis the de en im lab"
    " situ insitu reactive ortho free specific spec sp electrical electric elec el electrique electrica elektrische"
    " icp icpms icpoes ms oes aes aas ic xrf ked lr mr hr nm"
    " laboratory field titration gran meas measured mean ион ионы"
)
"""Words that may stand beside an analyte's name without making it something else."""

CHARGES = {
    1: "H Li Na K Rb Cs NH4 NH3",
    2: "Mg Ca Sr Ba Fe Mn Zn Cu Ni Co Cd Pb",
    3: "Al",
    -1: "F Cl Br I HCO3 NO3 NO2 NOx HS H2PO4 ClO4 Alk ANC",
    -2: "SO4 CO3 HPO4",
    -3: "PO4",
    0: "SiO2 Si H4SiO4 H2SiO3 B H3BO3 CH4 CO2 H2 N2",
}
"""The charge with which each analyte enters a charge balance, by convention."""
