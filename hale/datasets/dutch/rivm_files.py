"""Which files of RIVM's Chronic Disease Model are read, and what their rows stand for.

The files' own labels are often misspelt, so their rows are known by position.
"""

ADDRESS = (
    "https://raw.githubusercontent.com/Dynamo-HIA/dynamo-hia/"
    "ca7e7b7bfa2088a5c8ad5eb9b96f1fe4ec2f769d/CZM/VersieActueel/CZM/CZMInputData/"
)
SHA256 = {
    "BMIinput011205.txt": "c07d2a3dd9c9f9fb0bc41e4af0ce8d6842fcb72415ff3cd945c57cd55beeb648",
    "CARAinput010305.txt": "ba45f1e5524a1e22830232a56d571791466043d19530ccdb019cae32ebf29684",
    "CHDinput010305.txt": "fa0a0cc1dac47d8cbe07682aa13ddabbdc3e74c3aca0c783a57d9332250bb835",
    "CHFinput010305.txt": "5cda22cb8af7390e78a8e511fd884eb2744cdcfd51447b92b306a62f07d24280",
    "CVAinput010305.txt": "0c838900e50e9cadb17d6e25dd2fd500938647684d7ed89eb0cd4db58e31f1ba",
    "DALYwgt010305.txt": "72ccc846b9520569f8643ee122e876340bce8bedb44333eb4a7d87f4dadb42c7",
    "DMinput241105.txt": "dcdccf2a94cdd9332e53205795a68b9a86df840007b62dd45ea5ee748b5b27e1",
    "RRBMIinput260505.txt": "d44853ccfdf02e29144f6c6f87b65ba7745806acfaf8f0edf19ef3739f7627c0",
    "RRsmok090305.txt": "72d242736e6a500cba639a55adaee34040dae8fc00178ea7246494fe720537b2",
    "Smokinput010505.txt": "e7e89142508582abd39393c3659ca4cbdb9d7c0bbc06523d24ae8932ee9113ad",
    "allcauseDALYinput010305.txt": (
        "6e5cc17b2ae49713aa9427a419e6abf94a86789b5583a1e97a68b7922df9c53e"
    ),
    "artrinput010305.txt": "f81807a67b7cfd0441980ceef43edf3fef34ec29c7a5a1415239a1c043b5ac27",
    "cancinc010305.txt": "bdd78328af58b5439d1ce12d78d877696453b639c1e282a48bcb2f9b4dcab23d",
    "cancmort010305.txt": "d8b87170144c52c1ba0e349a7f42928c611d1fc5a2a5fb3ca7cb5d44bc6425ea",
    "cancprev010305.txt": "b8cfe7b13637e59d0853b4cfec26ed4732442e089fb8e43c4fc00ba64777dbfd",
    "cancrelsurv010305.txt": "b35f237e6ef724e54672cef0ed9e94a41a49627fbea377329f60401b772d4b45",
    "demdata111005.txt": "e17502a749c70e343f6ca3e2053343f4fa2ff9df4c8b47192d9a601be23dfc91",
    "demeninput010305.txt": "da2bb8a4a1e4d7de50dce2cc028219c768614e83ea1f25bbac606bff0c95bb9f",
    "dorsinput010305.txt": "492a55272246bfb657b1fc7d3fddeaae308dc766f4d7f485642b3dbc960cca23",
    "nonmodelDALYwgt010305.txt": "eb5f102b76bd343ccee71b8b958bba6880028f257e2edc06dd5e99748d125629",
    "nonmodelprev010305.txt": "7af7571d910d17a501944eead40dd00d2968b728579555c36ad3b88417ea47e9",
    "osteinput010305.txt": "f315ba348471e50f4e8b7c388a9970795335b41ae91625ce23c47d6d867dcc51",
}

# Diseases other than cancer, by the start of their file's name.
DISEASE_FILES = {
    "CHD": ["ami", "other_chd"],
    "CHF": ["heart_failure"],
    "CVA": ["stroke"],
    "CARA": ["asthma", "copd"],
    "DM": ["diabetes"],
    "demen": ["dementia"],
    "artr": ["knee_arthrosis", "hip_arthrosis", "other_arthrosis"],
    "dors": ["low_back_pain"],
    "oste": ["osteoporosis"],
}
_SITES = """lung rectum colon stomach oesophagus breast prostate larynx bladder kidney pancreas
    oral_cavity endometrium cervix ovary"""
CANCERS = [f"{site}_cancer" for site in _SITES.split()]
# The files of relative risks number the diseases in this order, from 1.
DISEASES = [*(disease for names in DISEASE_FILES.values() for disease in names), *CANCERS]

# Each risk factor's file of shares, its file of relative risks, and its classes.
FACTORS = {
    "smoking": ("Smok", "RRsmok", ["never", "current", "former"]),
    "bmi": ("BMI", "RRBMI", ["normal", "overweight", "obese"]),
}

# The 58 conditions of the Dutch Burden of Disease study. Those that the Chronic Disease Model
# has too are marked *, and one that stands for several of its diseases lists them all.
_BURDEN = """
    gastrointestinal_infections tuberculosis meningitis hiv_aids sexually_transmitted_infections
    *oesophagus_cancer *stomach_cancer *colon_cancer,rectum_cancer *lung_cancer skin_cancer
    *breast_cancer *prostate_cancer non_hodgkin_lymphoma *diabetes *dementia schizophrenia
    depression_and_dysthymia depression_narrow depression_gp_registered panic_disorder agoraphobia
    simple_phobia social_phobia obsessive_compulsive_disorder generalised_anxiety
    anxiety_disorders_total alcohol_dependence intellectual_disability_mild
    intellectual_disability_severe parkinsons_disease epilepsy multiple_sclerosis visual_disorders
    hearing_disorders *ami,other_chd *heart_failure *stroke upper_respiratory_infections pneumonia
    acute_bronchitis influenza *asthma *copd peptic_ulcer inflammatory_bowel_disease pyelonephritis
    cystitis_urethritis acute_urinary_infections atopic_eczema contact_eczema rheumatoid_arthritis
    *knee_arthrosis,hip_arthrosis,other_arthrosis *low_back_pain congenital_nervous_system
    congenital_cardiovascular hip_fracture traffic_injury home_leisure_injury
"""
BURDEN = _BURDEN.split()
NON_MODELLED = [name for name in BURDEN if name[0] != "*"]
BURDEN_ROW = {
    disease: row
    for row, names in enumerate(BURDEN)
    if names[0] == "*"
    for disease in names[1:].split(",")
}
REPEATS = ["depression_narrow", "depression_gp_registered"]  # of depression_and_dysthymia
